% The disjunction holds the atoms whose conditions do. With none, it is false.
{ c(1..2) }.
p(X) : c(X).

%% answer: c(1) p(1)
%% answer: c(2) p(2)
%% answer: c(1) c(2) p(1)
%% answer: c(1) c(2) p(2)
