% Mutual recursion over facts: an inclusion-based pointer analysis of n variables.
#const n = 2400.
address(V,V\300) :- V = 0..n-1, V\3 = 0.
copy(V,(V*7+1)\n) :- V = 0..n-1.
load(V,(V*5+2)\n) :- V = 0..n-1, V\11 = 0.
store(V,(V*13+3)\n) :- V = 0..n-1, V\7 = 0.
points(V,O) :- address(V,O).
points(V,O) :- copy(V,W), points(W,O).
points(V,O) :- load(V,W), points(W,P), points(P,O).
points(P,O) :- store(V,W), points(V,P), points(W,O).
#show.
% Without this, nothing would be needed.
#show pairs(N) : N = #count { V,O : points(V,O) }.
