% The disjunction has no body, yet its atoms lie on one cycle. Each smaller model needs another witness for s.
e(1,3). e(2,3). e(3,4).
t(1) | t(2).
s :- t(A), e(A,B), e(B,C).
t(1..2) :- s.
#show s/0. #show t/1.

%% answer: s t(1) t(2)
