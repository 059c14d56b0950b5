% Two anonymous variables need not be equal.
e(1,2).
some :- e(_,_).
loop :- e(X,X).

%% answer: e(1,2) some
