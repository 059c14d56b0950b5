% No answer set holds an atom and its negation.
p(1).
-p(X) :- p(X).

%% unsatisfiable
