% A query may ask for negated atoms.
p(1). -p(2).
-p(X)?

%% answer: -p(2)
%% cautious: -p(2)
%% clingo differs: it has no queries
