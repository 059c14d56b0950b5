% Lines inside a block comment count towards the place of an error.
%* one
   two *%
a :- $b.

%% error: 4
