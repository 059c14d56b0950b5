% Choices and cardinality bounds: a Latin square of order n.
#const n = 80.
index(1..n).
{ entry(R,C,V) : index(V) } = 1 :- index(R), index(C).
:- index(R), index(V), not 1 { entry(R,C,V) } 1.
:- index(C), index(V), not 1 { entry(R,C,V) } 1.
