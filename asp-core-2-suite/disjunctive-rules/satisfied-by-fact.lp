% A head that holds already derives nothing more.
a | b.
a.

%% answer: a
