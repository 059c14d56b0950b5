% Weights and guards may be negative.
{ a; b }.
negative :- #sum { 2 : a; -3 : b } < 0.
near :- -1 <= #sum { 2 : a; -3 : b } <= 1.

%% answer: near
%% answer: a
%% answer: b negative
%% answer: a b negative near
