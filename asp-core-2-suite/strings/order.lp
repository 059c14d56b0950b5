% Strings are ordered character by character, and a prefix comes first.
digits :- "10" < "9".
prefix :- "ab" < "abc".
empty :- "" < "a".
wrong :- "b" < "abc".

%% answer: digits prefix empty
