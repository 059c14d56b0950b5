% The literal must hold for every condition that does.
{ need(1..2) }. have(1).
done :- have(X) : need(X).

%% answer: have(1) done
%% answer: have(1) need(1) done
%% answer: have(1) need(2)
%% answer: have(1) need(1) need(2)
