% The second element chooses t, and the first then weighs it.
#sum { 1 : t : t; 0 : t } = 1.

%% answer: t
%% clingo differs: it finds no answer set
