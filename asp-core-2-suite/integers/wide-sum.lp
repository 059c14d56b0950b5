% A sum over facts is exact too.
w(2000000000). w(2000000001).
total(S) :- S = #sum { X : w(X) }.

%% answer: w(2000000000) w(2000000001) total(4000000001)
%% clingo differs: its integers wrap at 32 bits
