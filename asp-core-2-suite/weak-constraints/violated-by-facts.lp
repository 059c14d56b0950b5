% A cost that no answer set avoids is still paid.
p(1). p(2).
:~ p(X). [1@1,X]
:~ p(X). [1@2]

%% answer: p(1) p(2) [1@2] [2@1]
