% Birds fly unless they are known not to.
bird(kiwi). bird(lark). -flies(kiwi).
flies(X) :- bird(X), not -flies(X).

%% answer: bird(kiwi) bird(lark) -flies(kiwi) flies(lark)
