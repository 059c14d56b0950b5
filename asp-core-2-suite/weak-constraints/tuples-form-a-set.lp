% Equal tuples cost once, also when they come from different constraints.
{ a; b }.
:~ a. [4@1,x]
:~ b. [4@1,x]
:~ b. [4@1,y]

%% answer:
%% answer: a [4@1]
%% answer: b [8@1]
%% answer: a b [8@1]
