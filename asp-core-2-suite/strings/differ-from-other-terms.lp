% A string equals neither the constant nor the integer that it spells.
s("a"). s("1"). t(a). t(1). t("1").
both(X) :- s(X), t(X).

%% answer: s("a") s("1") t(a) t(1) t("1") both("1")
