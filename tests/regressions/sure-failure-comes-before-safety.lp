% A rule or an element with an operation that is sure to fail has no instance, and no unsafe variable.
p(X) :- 0 < X < n+1.
q(X,1/0).
none :- #count { X : r(f(Y)+1) } = 0.

%% answer: none
