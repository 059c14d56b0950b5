% The atom is in every answer set.
a | b.
c :- a.
c :- b.
c?

%% answer: c
%% answer: c
%% cautious: c
%% clingo differs: it has no queries
