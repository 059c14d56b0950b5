% A negated head is a constraint, and derives nothing.
{ a; b; c }.
not a :- b.
not not c :- a.
:- c, not a.

%% answer:
%% answer: b
%% answer: a c
