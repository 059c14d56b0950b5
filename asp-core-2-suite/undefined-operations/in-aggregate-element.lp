% An undefined term drops its element, and the rest of the aggregate stays.
n(0). n(2). n(3).
total(S) :- S = #sum { 6/X : n(X) }.

%% answer: n(0) n(2) n(3) total(5)
