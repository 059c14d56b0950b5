% A comparison counts once for each value of its own intervals, but not of its condition's.
own(N) :- N = { (1..2) + (1..2) != 7 }.
condition(N) :- N = { 1 != 3 : X = 1..2 }.
limits(N) :- N = { 1 != (L..3) : L = 1..2 }.

%% answer: own(4) condition(1) limits(2)
