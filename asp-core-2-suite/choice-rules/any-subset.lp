% Without bounds, any subset may be chosen.
{ a; b }.
{ }.

%% answer:
%% answer: a
%% answer: b
%% answer: a b
