% An instance whose head atoms coincide is a normal rule.
e(1,1). e(2,3).
in(X) | in(Y) :- e(X,Y).

%% answer: e(1,1) e(2,3) in(1) in(2)
%% answer: e(1,1) e(2,3) in(1) in(3)
