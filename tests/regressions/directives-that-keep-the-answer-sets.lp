% Neither solver hints nor a part that is not grounded change the answer sets.
{ a }.
#heuristic a. [1@2,true]
#project a/0.
#defined b/0.
#program later(t).
b. c(t).
#program base.
d :- not b.

%% answer: d
%% answer: a d
