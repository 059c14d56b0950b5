% Names may hold digits, capitals and underscores, and may begin with a keyword.
note(notA_1).
nothing(Var_2b) :- note(Var_2b).

%% answer: note(notA_1) nothing(notA_1)
