% A body with more variables than any of its atoms.
{ e(1,2); e(2,3); e(1,3) }.
:- e(X,Y), e(Y,Z), e(X,Z).
:- not e(1,2).

%% answer: e(1,2)
%% answer: e(1,2) e(2,3)
%% answer: e(1,2) e(1,3)
