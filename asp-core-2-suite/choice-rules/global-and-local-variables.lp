% There is one choice for each value of the global variable.
node(1). node(2). colour(r). colour(g).
{ has(N,C) : colour(C) } = 1 :- node(N).
:- has(1,C), has(2,C).

%% answer: node(1) node(2) colour(r) colour(g) has(1,r) has(2,g)
%% answer: node(1) node(2) colour(r) colour(g) has(1,g) has(2,r)
