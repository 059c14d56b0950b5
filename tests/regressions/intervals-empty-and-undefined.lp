% Each occurrence of an interval varies by itself. A reversed or non-integer one is empty.
p((1..2)*(1..2)).
q(3..1). q(1..a).

%% answer: p(1) p(2) p(4)
