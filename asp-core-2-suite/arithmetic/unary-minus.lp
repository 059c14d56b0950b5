% The minus sign applies to any arithmetic term.
n(3).
v(-X,-(-X),-(X+1),2-(-X)) :- n(X).

%% answer: n(3) v(-3,3,-4,5)
