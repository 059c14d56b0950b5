% One chain through every kind of term.
ordered :- #inf < -9 < () < z < -a < "a" < (1,) < f(1) < (1,1) < -f(1) < #sup.
empty(L,G) :- L = #min { }, G = #max { }.

%% answer: ordered empty(#sup,#inf)
