% A disjunction that a fact satisfies derives nothing, so this recursion ends at once.
p(0). done.
p(X+1) | done :- p(X).
%% answer: done p(0)
