% An undefined term in one head atom drops the whole instance.
n(0).
a | b(1/X) :- n(X).

%% answer: n(0)
