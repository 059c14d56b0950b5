% A free external stays free inside a recursive aggregate that is not monotone.
#external x. [free]
{ r } :- 1 != #sum { 4 : r, x }.

%% answer:
%% answer: r
%% answer: x
%% answer: r x
%% clingo differs: it takes x to be false
