% Nothing in the body binds Y.
q(1).
p(X,Y) :- q(X).

%% error: 3:5
