% A product of two variables does not bind one of them.
q(1).
:- q(X), q(X*Y).

%% error: 3:14
