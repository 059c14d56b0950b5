% A comparison joins two guessed atoms.
{ p(1); p(3) }. { q(2) }.
:- p(X), q(Y), X > Y.

%% answer:
%% answer: p(1)
%% answer: p(3)
%% answer: p(1) p(3)
%% answer: q(2)
%% answer: p(1) q(2)
