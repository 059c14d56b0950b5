% Each alternative is a rule of its own, under negation too.
p(1).
some :- p(1;2).
not_all :- not p(1;2).

%% answer: p(1) some not_all
