% The body holds whether or not q does.
{ g }.
q :- g.
q : 1 = 1 :- q : q.

%% answer: q
%% answer: g q
%% clingo differs: it loses the answer set without g
