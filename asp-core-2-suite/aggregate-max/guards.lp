% The maximum of nothing is below every term.
{ p(1); p(3) }.
middle :- 0 < #max { X : p(X) } < 3.
other :- #max { X : p(X) } != 3.
low :- #max { X : p(X) } < -99.

%% answer: other low
%% answer: p(1) middle other
%% answer: p(3)
%% answer: p(1) p(3)
