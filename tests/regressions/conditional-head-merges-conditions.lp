% All instances of a condition that give the same atom make one disjunct, so c(1) supports p.
c(1).
c(2) :- p.
p : c(X).

%% answer: c(1) c(2) p
