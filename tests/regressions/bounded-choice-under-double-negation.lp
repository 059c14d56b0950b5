% A helper atom for this body would make clasp accept the unfounded `p(2) q(0)`.
d(0..2).
X { p(X) : d(Y), q(Y); q(Y) : d(Y), p(X), p(Y) } X :- d(X), not not q((X+1)\3).
p(0..X-1) :- d(X).
#show p/1.
#show q/1.

%% answer: p(0) p(1)
