% An anonymous variable may stand inside a term. It is no part of an aggregate's tuple.
t(f(1,a)). t(f(1,b)). t(f(2,a)). t(g(3,a)).
keys(N) :- N = #count { X : t(f(X,_)) }.

%% answer: t(f(1,a)) t(f(1,b)) t(f(2,a)) t(g(3,a)) keys(2)
