#const n = 150.
row(1..n).
&dom { 1..n } = column(R) :- row(R).
&distinct { column(R) : row(R) }.
&distinct { column(R)+R : row(R) }.
&distinct { column(R)-R : row(R) }.
