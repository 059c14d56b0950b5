% Any match is enough.
{ e(1,a); e(1,b) }.
source(X) :- e(X,_).

%% answer:
%% answer: e(1,a) source(1)
%% answer: e(1,b) source(1)
%% answer: e(1,a) e(1,b) source(1)
