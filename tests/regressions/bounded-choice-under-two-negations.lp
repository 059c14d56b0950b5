% As under `not not`, but the negations are in two rules.
d(0..2).
n(X) :- d(X), not q((X+1)\3).
X { p(X) : d(Y), q(Y); q(Y) : d(Y), p(X), p(Y) } X :- d(X), not n(X).
p(0..X-1) :- d(X).
#show p/1.
#show q/1.

%% answer: p(0) p(1)
