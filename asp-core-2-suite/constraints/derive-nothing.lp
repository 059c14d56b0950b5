% Requiring an atom does not support it.
a :- b.
b :- a.
:- not a.

%% unsatisfiable
