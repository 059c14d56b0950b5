% An anonymous variable in a head is never bound.
q(1).
p(_) :- q(_).

%% error: 3:3
