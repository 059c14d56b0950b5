% A variable takes one value at every depth of a pattern.
t(f(1,g(1))). t(f(2,g(3))).
same(X) :- t(f(X,g(X))).

%% answer: t(f(1,g(1))) t(f(2,g(3))) same(1)
