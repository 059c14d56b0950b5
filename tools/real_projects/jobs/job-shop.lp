% Each job visits each machine once, in an order of its own.
#const jobs = 60.
#const machines = 11.
#const deadline = 6000.
task((J,S), (J*7 + S*(1 + J\10)) \ machines, 1 + (J*31 + S*17) \ 23) :- J = 1..jobs, S = 1..machines.

&diff { 0 - T } <= 0 :- task(T,_,_).
&diff { T - 0 } <= deadline-D :- task(T,_,D).
&diff { (J,S) - (J,S+1) } <= -D :- task((J,S),_,D), S < machines.

{ before(T,U) } :- task(T,M,_), task(U,M,_), T < U.
before(U,T) :- task(T,M,_), task(U,M,_), T < U, not before(T,U).
&diff { T - U } <= -D :- before(T,U), task(T,_,D).
#show.
