% In this order and as a plain choice, the third rule makes clasp drop the body of `s | q :- g`.
{ f; g }. h :- f. { s } :- h. s | q :- g. s | p :- f.
#show s/0. #show p/0. #show q/0.

%% answer:
%% answer: p
%% answer: q
%% answer: p q
%% answer: s
%% answer: s
%% answer: s
%% clingo differs
