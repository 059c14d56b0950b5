% However in/1 is grounded, the heads that follow from facts are facts, and only those with a witness are possible.
e(1,2; 1,3; 2,3; 5,1; 5,6; 6,2). { e(4,1) }. e(4,2).
in(A) :- e(A,B), e(A,C), e(B,C).
#external unsure(A) : A = 1..4, not in(A). [true]
#external possible(A) : in(A). [true]
n(-2). n(X+1) :- n(X), not in(X).
last(X) :- n(X), not n(X+1).
#show unsure/1. #show possible/1. #show last/1.

%% answer: unsure(2) unsure(3) unsure(4) possible(1) possible(4) last(1)
%% answer: unsure(2) unsure(3) unsure(4) possible(1) possible(4) last(1)
