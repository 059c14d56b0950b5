% Heads build new terms, with their arithmetic evaluated.
nat(0,z).
nat(N+1,s(T,N*2)) :- nat(N,T), N < 2.

%% answer: nat(0,z) nat(1,s(z,0)) nat(2,s(s(z,0),2))
