% An atom that is not derived is not thereby known to be false.
-p(1).
known(X) :- -p(X).
unknown :- not p(2), not -p(2).

%% answer: -p(1) known(1) unknown
