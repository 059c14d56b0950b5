% Each of imax steps adds one constraint over a table that stands.
#include <incmode>.
{ pick(0..imax) }.
#program step(t).
:- pick(t), pick(t-1).
