% The operators beyond ASP-Core-2, and their precedence.
v(a,-7\3). v(b,2**3**2). v(c,-3**2). v(d,2**(-1)). v(e,|2-5|).
v(f,6&3). v(g,6?3). v(h,6^3). v(i,~5). v(j,1^2?4&4+1). v(k,0**(-1)).

%% answer: v(a,-1) v(b,512) v(c,9) v(d,0) v(e,3) v(f,2) v(g,7) v(h,5) v(i,-6) v(j,7)
