% An undefined term drops the instance: the negative literal does not become true.
n(0). n(1).
p(X) :- n(X), not q(1/X).
r(X) :- n(X), 1/X != 5.

%% answer: n(0) n(1) p(1) r(1)
