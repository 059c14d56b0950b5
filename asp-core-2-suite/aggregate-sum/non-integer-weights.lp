% A tuple that does not begin with an integer adds nothing. The empty sum is zero.
w(4). w(a). w("7").
total(S) :- S = #sum { X : w(X) }.
empty(S) :- S = #sum { }.

%% answer: w(4) w(a) w("7") total(4) empty(0)
