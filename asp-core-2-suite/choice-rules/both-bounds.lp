% Bounds count the atoms that hold.
1 < { a; b; c } <= 2.

%% answer: a b
%% answer: a c
%% answer: b c
