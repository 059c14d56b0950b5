% Dots, comment signs and capitals mean nothing inside a string.
s("a :- B. % c"). s("%* open").
t.

%% answer: s("a :- B. % c") s("%* open") t
