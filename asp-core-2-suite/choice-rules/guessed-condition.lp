% An element can only be chosen where its condition holds, and bounds only apply where the body does.
{ open; active }.
{ a : open } = 1 :- active.

%% answer:
%% answer: open
%% answer: open active a
