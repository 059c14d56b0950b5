% A negative weight counts as zero, in a head as in a body.
#sum+ { -1 : p; 1 : q } <= 0.

%% answer:
%% answer: p
%% clingo differs: it subtracts the weight, and also finds p q
