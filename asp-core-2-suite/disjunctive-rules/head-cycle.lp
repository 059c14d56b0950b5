% In a head cycle, a minimal model can hold both atoms.
a | b.
a :- b.
b :- a.

%% answer: a b
