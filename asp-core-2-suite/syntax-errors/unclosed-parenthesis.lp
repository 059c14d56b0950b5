% The argument list never ends.
a.
p(f(1) :- a.

%% error: 3
