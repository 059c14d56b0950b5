% An even loop makes a choice.
a :- not b.
b :- not a.

%% answer: a
%% answer: b
