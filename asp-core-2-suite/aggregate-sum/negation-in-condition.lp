% Conditions may hold negative literals and comparisons.
n(1). n(2). n(4). { out(4) }.
heavy :- #sum { X : n(X), not out(X), X > 1 } = 6.

%% answer: n(1) n(2) n(4) heavy
%% answer: n(1) n(2) n(4) out(4)
