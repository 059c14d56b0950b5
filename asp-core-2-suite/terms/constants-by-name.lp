% Constants are ordered by name, whatever order they first appear in.
c(pear). c(apple). c(apples).
less(X,Y) :- c(X), c(Y), X < Y.

%% answer: c(pear) c(apple) c(apples) less(apple,apples) less(apple,pear) less(apples,pear)
