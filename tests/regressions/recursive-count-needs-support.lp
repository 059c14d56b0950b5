% An aggregate cannot found the atoms that make it true.
{ seed }.
a :- #count { 1 : b; 2 : seed } >= 1.
b :- a.

%% answer:
%% answer: seed a b
