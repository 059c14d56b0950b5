% Keep rivals from sitting next to each other. One rule is far too large: docs/finding-the-rule.md finds it.
#const n = 30.
guest(1..n). seat(1..n).
{ at(G,S) : seat(S) } = 1 :- guest(G).
rivals(G,H) :- guest(G), guest(H), G < H, (G+H) \ 7 = 0.
:- at(G,S), at(H,S), G < H.
apart(G,H,D) :- at(G,S), at(H,T), G < H, D = |S-T|.
:- rivals(G,H), apart(G,H,1).
