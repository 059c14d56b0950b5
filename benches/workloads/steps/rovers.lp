% Ten rovers cross a grid without meeting, for imax steps. `rovers-in-one-shot.lp` has the same rules.
#include <incmode>.
rover(1..10). cell((1..10,1..10)).
heading(north,(0,1); south,(0,-1); east,(1,0); west,(-1,0)).
leads((X,Y),H,(X+DX,Y+DY)) :- cell((X,Y)), heading(H,(DX,DY)), cell((X+DX,Y+DY)).
at(R,(R,1),0) :- rover(R).
#show drive/3.

#program step(t).
{ drive(R,H,t) : heading(H,_) } 1 :- rover(R).
at(R,D,t) :- at(R,C,t-1), drive(R,H,t), leads(C,H,D).
at(R,C,t) :- at(R,C,t-1), not drive(R,_,t).
:- at(R,C,t-1), drive(R,H,t), not leads(C,H,_).
:- cell(C), 2 { at(R,C,t) }.

#program check(t).
:- query(t), rover(R), not at(R,(11-R,10),t).
