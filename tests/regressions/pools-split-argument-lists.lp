% A pool splits the whole argument list, unless it has parentheses of its own.
p(1,2;3).
q(1,(2;3)).

%% answer: p(1,2) p(3) q(1,2) q(1,3)
