% Function terms are ordered by arity, then by name, then by their arguments from the left.
arity :- z(9) < a(1,1).
name :- f(9) < g(1).
first :- f(1,9) < f(2,1).
second :- f(1,g(a)) < f(1,g(b)).
wrong :- f(2,1) <= f(1,9).

%% answer: arity name first second
