% A weight that is no integer drops its element, with or without guards.
#sum { a : p; 1 : q }.

%% answer:
%% answer: q
%% clingo differs: it keeps the element unless there is a guard or a condition
