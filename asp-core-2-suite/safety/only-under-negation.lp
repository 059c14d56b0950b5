% A negative literal binds nothing.
q(1).
:- q(X), not r(X,Y).

%% error: 3:18
