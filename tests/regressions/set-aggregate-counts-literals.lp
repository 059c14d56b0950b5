% Braces count different literals, negative ones too.
{ a; b }.
two :- 2 { a; a; not b }.

%% answer:
%% answer: a two
%% answer: b
%% answer: a b
