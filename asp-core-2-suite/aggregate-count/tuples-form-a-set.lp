% Equal tuples count once, also when they come from different elements.
e(1,a). e(1,b). e(2,a).
firsts(N) :- N = #count { X : e(X,Y); 2 : e(1,a) }.
pairs(N) :- N = #count { X,Y : e(X,Y) }.

%% answer: e(1,a) e(1,b) e(2,a) firsts(2) pairs(3)
