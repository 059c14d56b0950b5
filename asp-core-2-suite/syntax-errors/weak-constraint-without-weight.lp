% The brackets must hold a weight.
{ a }.
:~ a. []

%% error: 3
