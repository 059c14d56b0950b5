% Each of n jobs takes a slot after those that it waits for. Chained.
#const n = 20.
waits(J,J/2) :- J = 2..n.
{ slot(J,1..n) } = 1 :- J = 1..n.
:- waits(J,K), slot(J,S), slot(K,T), S <= T.
#show slot/2.
