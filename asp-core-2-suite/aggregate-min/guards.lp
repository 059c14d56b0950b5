% The minimum of nothing is above every term.
{ p(1); p(3) }.
low :- #min { X : p(X) } < 2.
three :- #min { X : p(X) } = 3.
high :- f(z) < #min { X : p(X) }.

%% answer: high
%% answer: p(1) low
%% answer: p(3) three
%% answer: p(1) p(3) low
