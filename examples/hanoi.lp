% Plan the towers of Hanoi. Disk 1 is the smallest.
%
%     ground examples/hanoi.lp -c disks=5 | clasp

#const disks = 4.
#const steps = 2**disks - 1.

disk(1..disks).
peg(left; middle; right).
step(1..steps).

on(D,left,0) :- disk(D).

1 { move(D,P,T) : disk(D), peg(P) } 1 :- step(T).
moved(D,T) :- move(D,_,T).

on(D,P,T) :- move(D,P,T).
on(D,P,T) :- on(D,P,T-1), step(T), not moved(D,T).

% A smaller disk may lie neither where the disk comes from nor where it goes.
:- moved(D,T), on(D,P,T-1), on(E,P,T-1), E < D.
:- move(D,P,T), on(E,P,T-1), E <= D.

:- disk(D), not on(D,right,steps).

#show move/3.
