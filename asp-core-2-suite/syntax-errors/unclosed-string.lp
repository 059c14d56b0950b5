% A string ends on its own line.
p("open).

%% error: 2
