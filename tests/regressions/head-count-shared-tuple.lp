% Two atoms with one tuple count once.
#count { x : a; x : b } = 1.

%% answer: a
%% answer: b
%% answer: a b
