% A position wins if it has a move to one that does not.
move(1,2). move(2,3). move(3,4).
win(X) :- move(X,Y), not win(Y).

%% answer: move(1,2) move(2,3) move(3,4) win(1) win(3)
