% Multiplication binds tighter than addition, and parentheses override that.
v(a,2+3*4). v(b,(2+3)*4). v(c,20-6/2). v(d,-2+5).

%% answer: v(a,14) v(b,20) v(c,17) v(d,3)
