% Integers come before constants, constants before strings, and strings before function terms.
integer_constant :- 99 < a.
constant_string :- z < "a".
string_function :- "z" < a(0).
wrong :- a < 99.
wrong :- "a" < z.
wrong :- a(0) < "z".

%% answer: integer_constant constant_string string_function
