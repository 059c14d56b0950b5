% The command line beats a plain `#const`. A constant replaces terms, and no predicate.
#const m = n*2.
#const n = 1.
n. p(n,m,n(n)).

%% answer: n p(3,6,n(3))
%% options: -c n=3
