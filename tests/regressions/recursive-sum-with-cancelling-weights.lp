% The sum is zero whether or not the atom holds.
a :- #sum { 1,x : a; -1,y : a } >= 0.

%% answer: a
