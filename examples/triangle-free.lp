% Link n stations so that each has a link, and no three form a triangle.
%
% Grounded as written, the triangle constraint has n^3/6 instances: 20 million for n = 500.
% Decoupled, its size is quadratic. `--explain` shows the choice.
%
%     ground examples/triangle-free.lp | clasp --quiet

#const n = 500.

station(1..n).
{ link(X,Y) } :- station(X), station(Y), X < Y.

linked(X;Y) :- link(X,Y).
:- station(X), not linked(X).

:- link(X,Y), link(Y,Z), link(X,Z).

#show link/2.
