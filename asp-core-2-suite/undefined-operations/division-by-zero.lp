% Only the instance that divides by zero is dropped.
n(0). n(2).
q(6/X) :- n(X).

%% answer: n(0) n(2) q(3)
