% Literals and results are exact past 32 bits.
v(a,4294967296). v(b,2147483647+1). v(c,100000*100000). v(d,-6000000000/4).

%% answer: v(a,4294967296) v(b,2147483648) v(c,10000000000) v(d,-1500000000)
%% clingo differs: its integers wrap at 32 bits
