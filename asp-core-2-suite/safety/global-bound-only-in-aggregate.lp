% The condition of an element does not bind a global variable.
q(1).
p(X) :- #count { X : q(X) } > 0.

%% error: 3:3
