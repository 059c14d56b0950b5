% Keep some arcs of a dense digraph, none of them a shortcut of two others. Decoupled, or lazy.
#const n = 20.
arc(A,B) :- A = 1..n, B = 1..n, A != B, (A*A*31+B*17+A*B)\7 < 4.
{ keep(A,B) } :- arc(A,B).
:- keep(A,B), keep(B,C), keep(A,C).
#show keep/2.
