% An inequality binds nothing. The error points at the first occurrence.
q(1).
p(X,
  Y) :-
    q(X), Y != X.

%% error: 4:3
