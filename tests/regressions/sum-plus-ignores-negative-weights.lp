% `#sum+` adds only the positive weights.
{ a }.
total(S) :- S = #sum+ { 2 : a; -5 : a; 1 }.

%% answer: total(1)
%% answer: a total(3)
