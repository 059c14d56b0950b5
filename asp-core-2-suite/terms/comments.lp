% Comments run to the end of the line, or across lines between their brackets.
a. % b.
%* c.
   d. *% e :- %* not *% a.

%% answer: a e
