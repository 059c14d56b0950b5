% Job-shop scheduling with difference constraints: start times are left to the solver, not grounded.
%
%     python -m asp_ground -m clingodl examples/job-shop.lp

#const deadline = 130.

% task((Job,Step), Machine, Duration)
task((table,1), saw, 30).  task((table,2), lathe, 20).  task((table,3), paint, 20).
task((chair,1), saw, 20).  task((chair,2), paint, 10).  task((chair,3), lathe, 40).
task((stool,1), lathe, 40).  task((stool,2), paint, 30).

% Of two tasks on one machine, one goes first.
1 { before(T,U); before(U,T) } 1 :- task(T,M,_), task(U,M,_), T < U.

&diff { 0 - T } <= 0 :- task(T,_,_).
&diff { T - 0 } <= deadline - D :- task(T,_,D).
&diff { (J,S) - Next } <= -D :- task((J,S),_,D), Next = (J,S+1), task(Next,_,_).
&diff { T - U } <= -D :- before(T,U), task(T,_,D).

#show before/2.
