% For L = 3 the head asks for no atom at all, which satisfies it.
d(1;3).
r(L..2) : d(L).

%% answer: d(1) d(3)
%% clingo differs: it overlooks the empty instance if its condition is a fact
