% A firm controls another through the shares of those that it controls.
owns(a,b,60). owns(a,c,30). owns(b,c,30). owns(c,d,40). firm(a;b;c;d).
controls(X,Y) :- firm(X), firm(Y), #sum { S,X : owns(X,Y,S); S,Z : controls(X,Z), owns(Z,Y,S) } > 50.
#show controls/2.

%% answer: controls(a,b) controls(a,c)
