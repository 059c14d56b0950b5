% Shown terms are not atoms, so no consistency constraint ties them.
g(a).
#show -g(X) : g(X).

%% answer: g(a) -g(a)
