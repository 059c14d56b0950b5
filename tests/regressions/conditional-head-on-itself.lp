% The head is true as it stands.
s.
s : s :- s.

%% answer: s
%% clingo differs: it finds no answer set
