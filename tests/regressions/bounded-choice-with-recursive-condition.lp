% The second element only counts once the first has been chosen.
d(0..2).
p(2).
2 { p(Y) : d(Y), p(2*Y\3) } 2.
#show p/1.

%% answer: p(1) p(2)
%% clingo differs: it finds no answer set
