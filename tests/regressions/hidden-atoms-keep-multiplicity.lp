% Answer sets that differ only in hidden atoms are still different.
{ a; b }.
#show.
#show both : a, b.

%% answer:
%% answer:
%% answer:
%% answer: both
