% Every alternative of a pool must be safe.
q(1).
p(X) :- q(X;1).

%% error: 3:3
