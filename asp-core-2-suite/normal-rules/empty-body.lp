% A rule with an empty body is a fact.
a :- .
b :- a.

%% answer: a b
