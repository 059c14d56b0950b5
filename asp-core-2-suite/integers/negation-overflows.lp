% The least integer has no opposite.
n(-9223372036854775807-1).
p(-X) :- n(X).

%% error: 3
%% clingo differs: its integers wrap at 32 bits
