% One side of the disjunction must hold in full, although part of it is a fact.
r(0,0).
r(X,(X;-1)) | p(Y) :- Z = #max { X }, r(X,Y).

%% answer: p(0) r(0,0)
%% answer: r(0,-1) r(0,0)
%% clingo differs: it satisfies neither side
