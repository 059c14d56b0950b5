% The minimum follows the order of terms, and reads the first term of each tuple.
p("s"). { p(7); p(a) }.
least(M) :- M = #min { X,0 : p(X) }.

%% answer: p("s") least("s")
%% answer: p("s") p(a) least(a)
%% answer: p("s") p(7) least(7)
%% answer: p("s") p(7) p(a) least(7)
