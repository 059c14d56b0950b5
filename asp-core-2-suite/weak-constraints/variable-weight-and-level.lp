% Weights and levels are terms, and weights may be negative.
{ p(1,2); p(-3,1) }.
:~ p(W,L). [2*W@L+1]

%% answer:
%% answer: p(1,2) [2@3]
%% answer: p(-3,1) [-6@2]
%% answer: p(1,2) p(-3,1) [2@3] [-6@2]
