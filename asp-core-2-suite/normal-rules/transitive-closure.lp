% Non-linear recursion reaches its fixpoint.
path(1,2). path(2,3). path(3,4).
path(X,Z) :- path(X,Y), path(Y,Z).

%% answer: path(1,2) path(2,3) path(3,4) path(1,3) path(2,4) path(1,4)
