% The aggregate holds with neither atom and with both, and no smaller set is a model of the reduct.
a :- #count { 1 : a; 2 : b } != 1.
a :- b.
b :- a.

%% answer: a b
