% `not e(X,_)` says that there is no match at all.
{ e(1,a); e(1,b) }.
sink :- not e(1,_).

%% answer: sink
%% answer: e(1,a)
%% answer: e(1,b)
%% answer: e(1,a) e(1,b)
