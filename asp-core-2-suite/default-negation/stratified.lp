% A predicate is complete before its negation is read.
unreached(X) :- node(X), not reached(X).
reached(Y) :- reached(X), edge(X,Y).
node(1). node(2). node(3). edge(1,2). reached(1).

%% answer: node(1) node(2) node(3) edge(1,2) reached(1) reached(2) unreached(3)
