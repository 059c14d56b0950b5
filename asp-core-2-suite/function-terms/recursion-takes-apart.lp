% Recursion walks down a nested term.
list(cons(a,cons(b,nil))).
list(T) :- list(cons(H,T)).
member(H) :- list(cons(H,T)).

%% answer: list(cons(a,cons(b,nil))) list(cons(b,nil)) list(nil) member(a) member(b)
