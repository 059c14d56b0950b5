% An element whose tuple is ignored chooses nothing.
d(a;1).
#sum { X : p(X) : d(X) } >= 0.
#min { : q : d(1) } >= 0.
#show p/1. #show q/0.

%% answer:
%% answer: p(1)
