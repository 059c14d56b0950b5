% A guard may stand on the left, on the right or on both sides.
{ a; b }.
some :- 0 < #count { 1 : a; 2 : b }.
not_one :- #count { 1 : a; 2 : b } != 1.
one :- 1 <= #count { 1 : a; 2 : b } < 2.
few :- not #count { 1 : a; 2 : b } >= 2.

%% answer: not_one few
%% answer: a some one few
%% answer: b some one few
%% answer: a b some not_one
