% There are just four aggregate functions.
p(1).
a :- #mean { X : p(X) } > 0.

%% error: 3
