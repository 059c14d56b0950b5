% Costs add up on each level. The level is zero unless it is given.
{ a; b }.
:~ a. [2@1]
:~ b. [3@1]
:~ not a. [5]
:~ b. [1@2]

%% answer: [5@0]
%% answer: a [2@1]
%% answer: b [1@2] [3@1] [5@0]
%% answer: a b [1@2] [5@1]
