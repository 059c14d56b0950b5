% A chain is a conjunction, so its negation is a disjunction.
n(1..3).
inside(X) :- n(X), 1 < X < 3.
outside(X) :- n(X), not 1 < X < 3.
#show inside/1. #show outside/1.

%% answer: inside(2) outside(1) outside(3)
