% A computed wide integer equals the written one, and differs from its low 32 bits.
half(2147483648). whole(4294967296). whole(0).
found(Y) :- half(X), whole(Y), Y = X*2.

%% answer: half(2147483648) whole(4294967296) whole(0) found(4294967296)
%% clingo differs: its integers wrap at 32 bits
