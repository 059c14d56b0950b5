% Maximising negates the weights. Tuples are shared with weak constraints.
{ a; b }.
#minimize { 2@1,x : a }.
:~ b. [2@1,x]
#maximize { 3 : b }.

%% answer:
%% answer: a [2@1]
%% answer: b [2@1] [-3@0]
%% answer: a b [2@1] [-3@0]
