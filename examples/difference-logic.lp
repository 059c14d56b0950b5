% The difference constraints of clingo-dl. It has this definition built in, but `ground` needs it.

#theory dl {
    term {
        + : 1, binary, left; - : 1, binary, left;
        * : 2, binary, left; / : 2, binary, left;
        - : 3, unary
    };
    &diff/0 : term, {<=, >=, <, >, =, !=}, term, any
}.
