% Only the element is dropped.
p(X) :- #count { 1 : r(1/0) } = 0.

%% error: 2:3
