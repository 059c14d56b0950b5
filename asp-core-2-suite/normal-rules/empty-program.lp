% The empty program has one answer set, the empty one.

%% answer:
