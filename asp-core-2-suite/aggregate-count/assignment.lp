% An assignment over guessed atoms takes the value of each answer set.
{ p(1); p(2) }.
size(N) :- N = #count { X : p(X) }.

%% answer: size(0)
%% answer: p(1) size(1)
%% answer: p(2) size(1)
%% answer: p(1) p(2) size(2)
