% A global variable selects the elements. A group may be empty.
node(1). node(2). e(1,1). e(1,2).
degree(X,N) :- node(X), #count { Y : e(X,Y) } = N.

%% answer: node(1) node(2) e(1,1) e(1,2) degree(1,2) degree(2,0)
