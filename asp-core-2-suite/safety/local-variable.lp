% A local variable must be bound by the condition of its own element.
q(1).
p :- #count { X : q(X); Y : not q(Y) } > 0.

%% error: 3:25
