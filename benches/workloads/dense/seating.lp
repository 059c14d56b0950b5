% Give each of n guests a seat, with pairwise constraints for "no two". Counted.
#const n = 20.
likes(G,S) :- G = 1..n, S = 1..n, (G*G+S*3+G*S)\5 < 3.
likes(G,G) :- G = 1..n.
{ sits(G,S) } :- likes(G,S).
:- sits(G,S), sits(H,S), G < H.
:- sits(G,S), sits(G,T), S < T.
:- G = 1..n, not sits(G,_).
#show sits/2.
