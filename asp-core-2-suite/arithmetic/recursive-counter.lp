% A bounded recursion may keep making new integers.
factorial(0,1).
factorial(N+1,F*(N+1)) :- factorial(N,F), N < 4.

%% answer: factorial(0,1) factorial(1,1) factorial(2,2) factorial(3,6) factorial(4,24)
