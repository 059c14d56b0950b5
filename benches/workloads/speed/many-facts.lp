% Mostly output: n squared facts with compound terms, all shown.
#const n = 700.
reading(sensor(S),time(T),(S*T)\1000) :- S = 1..n, T = 1..n.
