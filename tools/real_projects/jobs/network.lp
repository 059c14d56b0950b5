node(1..8).
arc(X,Y) :- node(X), node(Y), X < Y, Y <= X+2, &weight(1).
arc(X,X+5) :- node(X), node(X+5), &weight(2).
reached(1).
reached(Y) :- reached(X), arc(X,Y).
&query(reached(8)).
