% Only an equality guard binds a variable.
q(1).
:- #sum { X : q(X) } > N.

%% error: 3:24
