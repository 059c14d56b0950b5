% Parentheses alone make no tuple. Tuples unify like function terms.
t(()). t((1)). t((1,)). t((1,2)).
swapped((Y,X)) :- t(T), (X,Y) = T.

%% answer: t(()) t(1) t((1,)) t((1,2)) swapped((2,1))
