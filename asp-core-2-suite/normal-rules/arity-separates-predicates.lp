% One name with several arities makes several predicates.
p. p(1). p(2,3).
q(X) :- p(X).

%% answer: p p(1) p(2,3) q(1)
