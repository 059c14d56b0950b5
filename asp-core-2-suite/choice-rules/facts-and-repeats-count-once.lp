% A fact counts towards the bound, and an atom listed twice counts once.
a.
{ a; b; b; c } = 2.

%% answer: a b
%% answer: a c
