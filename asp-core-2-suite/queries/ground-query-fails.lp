% The atom is in only one answer set.
a | b.
a?

%% answer: a
%% answer:
%% cautious:
%% clingo differs: it has no queries
