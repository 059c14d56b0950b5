% A loop through `not not` is a choice, and a positive one is not.
a :- not not a.
b :- b.

%% answer:
%% answer: a
