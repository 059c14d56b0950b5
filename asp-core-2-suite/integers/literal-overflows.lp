% One more than the greatest integer.
p(9223372036854775808).

%% error: 2
%% clingo differs: its integers wrap at 32 bits
