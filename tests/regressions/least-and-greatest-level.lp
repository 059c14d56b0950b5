% Unlike a weight, a level is never negated.
{ a }.
:~ a. [1@-2147483648]
:~ a. [2@2147483647]

%% answer:
%% answer: a [1@-2147483648] [2@2147483647]
