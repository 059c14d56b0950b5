% The variables of a weight must be bound by the body.
q(1).
:~ q(X). [W@1,X]

%% error: 3:11
