% Guesses must be consistent too.
{ a; -a }.

%% answer:
%% answer: a
%% answer: -a
