% When this is decomposed, one bag takes its values from the helper of another.
e(3,3). { f(3,3) }.
p(B) :- e(C,B), e(C,D), A <= B, f(C,A).
#show p/1.

%% answer:
%% answer: p(3)
