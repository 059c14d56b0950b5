% A literal must follow a comma.
a.

b :- a, .

%% error: 4
