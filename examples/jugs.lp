% Measure four litres with jugs of three and five. The horizon grows until there is a plan.
#include <incmode>.
size(small,3). size(large,5).
action(fill(J); empty(J)) :- size(J,_).
action(pour(J,K)) :- size(J,_), size(K,_), J != K.
holds(J,0,0) :- size(J,_).
#show do/2.

#program step(t).
1 { do(A,t) : action(A) } 1.
room(K,S-B,t) :- size(K,S), holds(K,B,t-1).
poured(J,K,A,t) :- do(pour(J,K),t), holds(J,A,t-1), room(K,R,t), A <= R.
poured(J,K,R,t) :- do(pour(J,K),t), holds(J,A,t-1), room(K,R,t), A > R.
becomes(J,S,t) :- do(fill(J),t), size(J,S).
becomes(J,0,t) :- do(empty(J),t).
becomes(J,A-M,t) :- poured(J,_,M,t), holds(J,A,t-1), M <= A.
becomes(K,B+M,t) :- poured(_,K,M,t), holds(K,B,t-1), size(K,S), B+M <= S.
holds(J,A,t) :- becomes(J,A,t).
holds(J,A,t) :- holds(J,A,t-1), not becomes(J,_,t).

#program check(t).
#external query(t).
:- query(t), not holds(large,4,t).
