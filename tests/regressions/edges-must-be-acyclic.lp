% Nodes are terms, and the edges whose bodies hold may form no cycle.
{ a; b }.
#edge (f(1),x) : a.
#edge (x,"y";"y",f(1)) : b.

%% answer:
%% answer: a
%% answer: b
