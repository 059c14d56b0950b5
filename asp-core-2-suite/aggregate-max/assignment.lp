% One maximum for each value of the global variable.
score(a,2). score(b,-1). { score(a,5); score(b,-4) }.
best(P,M) :- score(P,_), M = #max { S : score(P,S) }.
:- not score(b,-4).

%% answer: score(a,2) score(b,-1) score(b,-4) best(a,2) best(b,-1)
%% answer: score(a,2) score(a,5) score(b,-1) score(b,-4) best(a,5) best(b,-1)
