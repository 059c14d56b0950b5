% Constants, function terms and repeated variables all narrow a query.
t(a,1,f(1)). t(a,1,f(2)). t(b,1,f(1)). t(a,1,1). t(a).
t(a,X,f(X))?

%% answer: t(a,1,f(1))
%% cautious: t(a,1,f(1))
%% clingo differs: it has no queries
