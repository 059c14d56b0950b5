% The rules of `rovers.lp` for the last of its horizons.
rover(1..10). cell((1..10,1..10)). step(1..imax-1).
heading(north,(0,1); south,(0,-1); east,(1,0); west,(-1,0)).
leads((X,Y),H,(X+DX,Y+DY)) :- cell((X,Y)), heading(H,(DX,DY)), cell((X+DX,Y+DY)).
at(R,(R,1),0) :- rover(R).
#show drive/3.

{ drive(R,H,T) : heading(H,_) } 1 :- rover(R), step(T).
at(R,D,T) :- at(R,C,T-1), drive(R,H,T), leads(C,H,D).
at(R,C,T) :- at(R,C,T-1), step(T), not drive(R,_,T).
:- at(R,C,T-1), drive(R,H,T), not leads(C,H,_).
:- cell(C), step(T), 2 { at(R,C,T) }.
:- rover(R), not at(R,(11-R,10),imax-1).
