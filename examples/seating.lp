% Seat n guests in a row, with the constraints written the naive way.
%
% Grounded as written, "no two guests share a seat" and "hosts sit to the left of those whom they
% invited" each have about n^3/2 instances. As a count and a chain, they are quadratic.
%
%     ground examples/seating.lp | clasp --quiet

#const n = 200.

guest(1..n).
seat(1..n).
invited(G/2, G) :- guest(G), G > 1.

1 { sits(G,S) : seat(S) } 1 :- guest(G).

:- sits(G,S), sits(H,S), G < H.
:- invited(Host,G), sits(Host,S), sits(G,T), S > T.

#show sits/2.
