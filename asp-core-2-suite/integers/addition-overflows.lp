% The error is at the operation, not at the fact that feeds it.
n(9223372036854775807).
p(X+1) :- n(X).

%% error: 3
%% clingo differs: its integers wrap at 32 bits
