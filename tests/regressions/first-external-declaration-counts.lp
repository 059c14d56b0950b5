% Of several declarations of an external that nothing reads, the first counts, unless another releases it.
#external on(1). [true]
#external on(1..2).
#external off(X) : X = 1..2.
#external off(2). [true]
#external open. [free]
#external open. [true]
#external open. [free]
#external gone. [true]
#external gone. [release]

%% answer: on(1)
%% answer: on(1) open
