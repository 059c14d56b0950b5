% A constraint removes the answer sets in which its body holds.
{ a; b }.
:- a, not b.

%% answer:
%% answer: b
%% answer: a b
