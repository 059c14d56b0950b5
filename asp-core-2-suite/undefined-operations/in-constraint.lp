% A dropped instance of a constraint forbids nothing.
{ n(0); n(1) }.
:- n(X), 1/X >= 0.

%% answer:
%% answer: n(0)
