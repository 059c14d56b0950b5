% Facts and guessed atoms add up together.
w(5). { w(1); w(-2) }.
total(S) :- S = #sum { X : w(X) }.

%% answer: w(5) total(5)
%% answer: w(5) w(1) total(6)
%% answer: w(5) w(-2) total(3)
%% answer: w(5) w(1) w(-2) total(4)
