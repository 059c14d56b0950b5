% A comparison may stand under default negation.
n(1). n(2). n(a).
p(X) :- n(X), not X < 2.

%% answer: n(1) n(2) n(a) p(2) p(a)
