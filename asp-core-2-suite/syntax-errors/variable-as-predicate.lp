% A predicate's name begins with a small letter.
Edge(1,2).

%% error: 2
