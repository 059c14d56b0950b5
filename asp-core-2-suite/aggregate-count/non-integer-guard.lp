% Guards use the order of terms, in which every integer is below every constant.
{ a }.
below :- #count { 1 : a } < z.
above :- #count { 1 : a } > z.

%% answer: below
%% answer: a below
