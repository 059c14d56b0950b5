% A shown signature hides all others, its classical negation included.
{ p(1) }. -p(2). -q(3). q(4).
#show p/1. #show -q/1.
#show (X,"seen") : p(X).
#show 7.

%% answer: -q(3) 7
%% answer: -q(3) 7 p(1) (1,"seen")
