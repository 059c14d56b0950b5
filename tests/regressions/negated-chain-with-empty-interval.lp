% An empty interval leaves no instance, even if another link fails.
p :- not 3 < 2 < 1..0.
q :- not 3 < 2 < 1..2.

%% answer: q
