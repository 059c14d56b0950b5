% Division rounds towards zero.
v(a,7/2). v(b,-7/2). v(c,7/(-2)). v(d,(-7)/(-2)).

%% answer: v(a,3) v(b,-3) v(c,-3) v(d,3)
