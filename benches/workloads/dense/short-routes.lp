% Every third town keeps a road out, and no route has three roads. Decomposed.
#const n = 20.
road(A,B) :- A = 1..n, B = 1..n, A != B, (A*A*31+B*17+A*B)\7 < 4.
{ open(A,B) } :- road(A,B).
:- road(A,_), A\3 = 0, not open(A,_).
:- open(A,B), open(B,C), open(C,D).
#show open/2.
