% The answers are the instances that hold in every answer set.
p(1). p(2) | p(3). q(4).
p(X)?

%% answer: p(1) p(2)
%% answer: p(1) p(3)
%% cautious: p(1)
%% clingo differs: it has no queries
