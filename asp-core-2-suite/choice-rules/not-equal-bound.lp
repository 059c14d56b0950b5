% Any relation may bound a choice.
{ a; b } != 1.

%% answer:
%% answer: a b
