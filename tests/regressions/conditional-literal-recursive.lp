% A node is safe once all its successors are. Nodes on a cycle never become so.
node(1..4). edge(1,2). edge(3,4). edge(4,3). { edge(2,3) }.
safe(X) :- node(X), safe(Y) : edge(X,Y).
#show safe/1.

%% answer: safe(1) safe(2)
%% answer:
