% A head aggregate chooses its atoms and bounds their tuples.
3 <= #sum { X : p(X) : X = 1..3 } <= 4.

%% answer: p(3)
%% answer: p(1) p(2)
%% answer: p(1) p(3)
