% Each bound is reached in a later round. Those that are passed, or excluded, must not hold up the others.
k(1..4).
r(1..2).
{ g }.
r(K+1) :- k(K), K <= #count { X : r(X), X <= K } < K+1, K < 4.
r(5) :- k(K), #count { X : r(X), X < 5; 0 : g } = K+4.
r(6) :- k(K), K <= #max { X : r(X), X < 5 } != K+1, K > 2.
#show r/1. #show g/0.

%% answer: r(1) r(2) r(3) r(4) r(6)
%% answer: g r(1) r(2) r(3) r(4) r(5) r(6)
