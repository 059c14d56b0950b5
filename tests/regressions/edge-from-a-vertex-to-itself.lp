% An edge from a vertex to itself is a cycle.
d(2).
{ a }.
-s :- a.
#edge (X,2) : a, d(X), -s.

%% answer: d(2)
%% clingo differs: its solver overlooks the edge unless it has `--eq=0`
