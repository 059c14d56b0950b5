% An external is false unless it says otherwise.
#external off.
#external on. [true]
#external open. [free]
#external gone. [release]
a :- on, not off, not gone.

%% answer: on a
%% answer: on a open
