% The two L are different variables, since neither occurs outside an element.
g(1). h(0).
{ t(L) : h(L) } :- 1 { g(L) }.
#show t/1.

%% answer:
%% answer: t(0)
%% clingo differs: it takes them for one variable if the choice has a single element
