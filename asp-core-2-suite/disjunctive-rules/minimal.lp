% An answer set holds no more of a disjunction than it must.
a | b | c.

%% answer: a
%% answer: b
%% answer: c
