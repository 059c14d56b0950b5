% An undefined link does not fail, however its value arrives.
d(a).
p :- not 2 < 3 < 3+a.
q :- not 2 < 3 < 3+X, d(X).

%% answer: d(a)
%% clingo differs: it derives p
