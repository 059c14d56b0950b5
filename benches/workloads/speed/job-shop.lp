% Arithmetic and comparisons: tasks on one machine must not overlap within a horizon of n.
#const n = 250.
task((1..12,1..8)).
uses((J,S),(J*3+S*5)\8) :- task((J,S)).
lasts((J,S),(J*S)\9+3) :- task((J,S)).
{ starts(T,0..n-D) } = 1 :- lasts(T,D).
:- starts((J,S),A), lasts((J,S),D), starts((J,S+1),B), B < A+D.
:- starts(T,A), lasts(T,D), uses(T,M), uses(U,M), T != U, starts(U,B), A <= B, B < A+D.
#show starts/2.
