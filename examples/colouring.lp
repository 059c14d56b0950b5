% Colour a graph so that neighbours differ.
%
%     ground examples/colouring.lp | clasp

node(1..5).
edge(1,2). edge(1,3). edge(2,3). edge(2,4). edge(3,4). edge(3,5). edge(4,5).
colour(red; green; blue).

1 { paint(N,C) : colour(C) } 1 :- node(N).
:- edge(N,M), paint(N,C), paint(M,C).

#show paint/2.
