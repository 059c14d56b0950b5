% A pattern matches on name and arity.
t(f(1)). t(f(2,3)). t(g(4)). t(f).
inner(X) :- t(f(X)).

%% answer: t(f(1)) t(f(2,3)) t(g(4)) t(f) inner(1)
