% Recursion over facts: who can reach whom in a sparse network.
#const n = 1000.
link(I,(I*I+1)\n) :- I = 0..n-1.
link(I,(I+3)\n) :- I = 0..n-1.
reaches(A,B) :- link(A,B).
reaches(A,C) :- reaches(A,B), link(B,C).
#show.
% Without this, nothing would be needed.
#show pairs(N) : N = #count { A,B : reaches(A,B) }.
