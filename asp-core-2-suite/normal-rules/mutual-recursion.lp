% The order of the rules does not matter.
odd(X+1) :- even(X), X < 4.
even(X+1) :- odd(X).
even(0).

%% answer: even(0) odd(1) even(2) odd(3) even(4)
