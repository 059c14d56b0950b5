% There is a value of x such that "x or y" holds for every value of y.
x | no_x.
y | no_y.
holds :- x.
holds :- y.
y :- holds.
no_y :- holds.
:- not holds.

%% answer: x y no_y holds
