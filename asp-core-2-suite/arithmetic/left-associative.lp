% Operators of one level group to the left.
v(a,10-3-2). v(b,24/4/2). v(c,7/2*2). v(d,1-2+3).

%% answer: v(a,5) v(b,3) v(c,6) v(d,2)
