% Two statements need a dot between them.
a.
b :- a c :- b.

%% error: 3
