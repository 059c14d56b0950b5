% Arithmetic is defined on integers alone.
t(1). t(a). t("1"). t(f(1)).
next(X+1) :- t(X).

%% answer: t(1) t(a) t("1") t(f(1)) next(2)
