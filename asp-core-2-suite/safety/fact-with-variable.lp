% A fact has no body to bind a variable.
p(1,f(X)).

%% error: 2:7
