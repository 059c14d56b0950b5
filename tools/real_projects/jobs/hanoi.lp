#program always.
peg(a;b;c). disk(1..6).
blocked(D,P) :- disk(D), on(E,P), E < D.

#program initial.
on(D,a) :- disk(D).

#program dynamic.
1 { move(D,P) : disk(D), peg(P) } 1.
moved(D) :- move(D,_).
on(D,P) :- move(D,P).
on(D,P) :- 'on(D,P), not moved(D).
:- move(D,P), 'on(D,P).
:- move(D,P), 'blocked(D,P).
:- moved(D), 'on(D,P), 'blocked(D,P).
:- disk(D), &tel { moved(D) & < moved(D) }.

#program final.
:- disk(D), not on(D,c).

#show move/2.
