% The least and the greatest integer.
greatest(9223372036854775807).
least(-X-1) :- greatest(X).
ordered :- least(X), greatest(Y), X < Y, Y < a.

%% answer: greatest(9223372036854775807) least(-9223372036854775808) ordered
%% clingo differs: its integers wrap at 32 bits
