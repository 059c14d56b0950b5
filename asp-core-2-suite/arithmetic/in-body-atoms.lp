% Arithmetic in a body atom is evaluated before the atom is looked up.
n(1). n(2). n(4).
has_double(X) :- n(2*X), n(X).
last(X) :- n(X), not n(X+1).

%% answer: n(1) n(2) n(4) has_double(1) has_double(2) last(2) last(4)
