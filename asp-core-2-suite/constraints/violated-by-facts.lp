% Grounding succeeds even if the facts violate a constraint.
p(1).
:- p(X), X > 0.

%% unsatisfiable
