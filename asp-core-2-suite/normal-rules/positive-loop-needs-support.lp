% Atoms cannot support each other in a circle.
{ start }.
a :- start.
a :- b.
b :- a.

%% answer:
%% answer: start a b
