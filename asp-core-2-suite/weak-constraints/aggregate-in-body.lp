% The body is that of any rule.
{ a; b }.
:~ N = #count { 1 : a; 2 : b }, N > 0. [N*N@1]

%% answer:
%% answer: a [1@1]
%% answer: b [1@1]
%% answer: a b [4@1]
