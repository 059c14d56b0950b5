% Equal weights add up only if the rest of their tuples differs.
cost(a,3). cost(b,3).
merged(S) :- S = #sum { W : cost(_,W) }.
apart(S) :- S = #sum { W,X : cost(X,W) }.

%% answer: cost(a,3) cost(b,3) merged(3) apart(6)
