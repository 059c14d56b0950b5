% Each relation, with both spellings of inequality.
n(1). n(2). n(3).
lt(X) :- n(X), X < 2.
le(X) :- n(X), X <= 2.
eq(X) :- n(X), X = 2.
ge(X) :- n(X), X >= 2.
gt(X) :- n(X), X > 2.
ne(X) :- n(X), X != 2, X <> 3.

%% answer: n(1) n(2) n(3) lt(1) le(1) le(2) eq(2) ge(2) ge(3) gt(3) ne(1)
