% Gives reified output the answer sets and costs of the program that it describes.

holds(A) : atom_tuple(H,A) :- rule(disjunction(H),B), body(B).
{ holds(A) : atom_tuple(H,A) } :- rule(choice(H),B), body(B).

all(T) :- literal_tuple(T), holds(L) : literal_tuple(T,L), L > 0; not holds(-L) : literal_tuple(T,L), L < 0.
body(normal(T)) :- all(T).
body(sum(T,Bound)) :- rule(_,sum(T,Bound)), Bound <= #sum {
    W,L : weighted_literal_tuple(T,L,W), L > 0, holds(L);
    W,L : weighted_literal_tuple(T,L,W), L < 0, not holds(-L)
}.

% An external atom that has rules is not external.
open(A,Value) :- external(A,Value), #false : rule(disjunction(H),_), atom_tuple(H,A);
                                    #false : rule(choice(H),_), atom_tuple(H,A).
holds(A) :- open(A,true).
{ holds(A) } :- open(A,free).

#edge (U,V) : edge(U,V,T), all(T).

:~ minimize(P,T), weighted_literal_tuple(T,L,W), L > 0, holds(L). [W@P,L]
:~ minimize(P,T), weighted_literal_tuple(T,L,W), L < 0, not holds(-L). [W@P,L]

#show.
#show Term : output(Term,T), all(T).

% A program need not have statements of every kind.
#defined external/2. #defined edge/3. #defined minimize/2. #defined weighted_literal_tuple/3.
#defined literal_tuple/1. #defined literal_tuple/2. #defined atom_tuple/2. #defined rule/2. #defined output/2.
