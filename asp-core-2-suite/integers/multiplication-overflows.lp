% The square of 2^32 does not fit.
n(4294967296).
p(Y) :- n(X), Y = X*X.

%% error: 3
%% clingo differs: its integers wrap at 32 bits
