% Integer bounds and linear terms bind a variable.
n(4). n(7). n(a).
half(X) :- n(2*X+1).
pair(X,Y) :- 0 < X < Y < 4, X+1 < Y.

%% answer: n(4) n(7) n(a) half(3) pair(1,3)
