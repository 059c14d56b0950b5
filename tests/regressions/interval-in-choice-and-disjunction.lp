% An interval makes more elements in a choice, but more rules from a disjunction.
{ c(1..2) } = 1.
a(1..2); b.

%% answer: c(1) b
%% answer: c(2) b
%% answer: c(1) a(1) a(2)
%% answer: c(2) a(1) a(2)
