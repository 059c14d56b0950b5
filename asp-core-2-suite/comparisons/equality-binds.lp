% An equation binds a variable on either side, wherever it stands in the body.
n(2).
p(Y,Z) :- f(Y) = Z, Y = X*3, n(X).

%% answer: n(2) p(6,f(6))
