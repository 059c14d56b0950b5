% Integers are ordered by value, not by their digits.
n(-10). n(-2). n(9). n(10).
less(X,Y) :- n(X), n(Y), X < Y, Y < 10, X > -10.
greatest(X) :- X = #max { Y : n(Y) }.

%% answer: n(-10) n(-2) n(9) n(10) less(-2,9) greatest(10)
