% A variable of a choice needs a condition or a body that binds it.
q(1).
{ p(X,Y) : q(X) }.

%% error: 3:7
