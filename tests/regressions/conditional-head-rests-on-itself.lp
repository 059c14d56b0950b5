% The condition reads the head's own predicate, so its first witness, q(0), is unfounded.
q(3).
q(0) : q(X), q(Y).

%% answer: q(0) q(3)
