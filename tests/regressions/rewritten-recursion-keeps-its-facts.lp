% A guess makes r(9) possible at once. Facts derive it some rounds later, by way of the same vertex 8.
e(1,2; 2,3; 3,4; 4,5; 5,8; 8,9; 7,8).
r(1). { r(7) }.
r(C) :- r(A), e(A,B), e(B,C).
#external unsure(X) : X = (1;3;5;7;9), not r(X). [true]
#show unsure/1.

%% answer: unsure(7)
%% answer: unsure(7)
