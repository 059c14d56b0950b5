% An element counts once however many links of its chain fail, but once for each alternative of a pool.
d(1;2).
condition :- { #true : not 3 < 2 < 1 } = 1.
literal :- { not 3 < 2 < X : d(X) } = 2.
pool :- { 1 < (2;3) } = 2.

%% answer: d(1) d(2) condition literal pool
