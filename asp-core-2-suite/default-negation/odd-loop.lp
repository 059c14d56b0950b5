% An odd loop has no answer set.
a :- not b.
b :- not c.
c :- not a.

%% unsatisfiable
