//! The trees for the corners of the grammar, and their spans.

use super::{read_valid, render};
use crate::syntax::Input;
use crate::syntax::ast::{BodyItem, LiteralKind, StatementKind, TermKind};

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (source, tree) in cases {
        assert_eq!(render::blocks(&read_valid(source)), *tree, "for {source}");
    }
}

#[track_caller]
fn check_terms(cases: &[(&str, &str)]) {
    for (source, tree) in cases {
        check(&[(&format!(":- p({source})."), &format!(":- p({tree})."))]);
    }
}

#[test]
fn operators_bind_as_in_gringo() {
    check_terms(&[
        ("1..2^3?4&5+6*7**8", "(1..(2^(3?(4&(5+(6*(7**8)))))))"),
        ("1**2*3+4&5?6^7..8", "(((((((1**2)*3)+4)&5)?6)^7)..8)"),
        (r"1-2+3, 1/2\3*4, 1..2..3", r"((1-2)+3),(((1/2)\3)*4),((1..2)..3)"),
        ("2**3**4, -3**2, -X**~Y", "(2**(3**4)),(-3**2),((-X)**(~Y))"),
        ("1-1, 1- -1, --1, (1+2)*3", "(1-1),(1--1),(--1),((1+2)*3)"),
        ("||X|-1|", "(|((|X|)-1)|)"),
    ]);
}

#[test]
fn values_and_names() {
    check_terms(&[
        ("0, 0x1F, 0o17, 0b11", "0,31,15,3"),
        ("9223372036854775807, -9223372036854775808", "9223372036854775807,-9223372036854775808"),
        ("#inf, #infimum, #sup, #supremum", "#inf,#inf,#sup,#sup"),
        (r#""a\"\\\n%é""#, r#""a\"\\\n%é""#),
        ("_, _a', 'A, nota, f()", "_,_a','A,nota,f"),
        ("@f, @f(1,2)", "@f(),@f(1,2)"),
    ]);
}

#[test]
fn tuples_and_pools() {
    check_terms(&[
        ("(), (,), (a), (a,), (a,b,)", "tuple(),tuple(),a,tuple(a),tuple(a,b)"),
        ("(a,;b;,)", "<tuple(a);b;tuple()>"),
        ("f(a,b;c;), @f(1;2)", "<f(a,b);f(c);f>,<@f(1);@f(2)>"),
        ("|a;b|", "(|<a;b>|)"),
    ]);
    check(&[("-p(;1,2).", "-p(;1,2).")]);
}

#[test]
fn heads() {
    check(&[
        ("a; b | c, d.", "a|b|c|d."),
        ("a : b, c; d : e | f : .", "a:b,c|d:e|f."),
        ("a : :- b.", "a :- b."),
        ("not a; not not -b; 1<X; #false.", "not a|not not -b|1<X|#false."),
        ("1 {a:b; not c} 2.", "Count{a:b;not c}>=1<=2."),
        ("n < #sum+{1,X:a:b; :c} != -1.", "SumPlus{[1,X]a:b;[]c}>n!=-1."),
        ("{} |X|.", "Count{}<=(|X|)."),
    ]);
}

#[test]
fn bodies() {
    check(&[
        ("a :- . :- .", "a. ."),
        (":- a, b; not c.", ":- a; b; not c."),
        (":- a : b, c; d : ; e.", ":- [a:b,c]; [d]; e."),
        (":- not 1 < X <= Y == Z <> 2.", ":- not 1<X<=Y=Z!=2."),
        (":- not not X = #min{1; 2:; :a; :}, 2 {a}.", ":- not not Min{[1];[2];[]:a;[]}=X; Count{a}>=2."),
    ]);
}

#[test]
fn a_question_mark_is_a_query_unless_the_head_goes_on() {
    check(&[
        ("a?", "#query a."),
        ("-p(X)?.", "#query -p(X)."),
        ("a? b :- c.", "#query a. b :- c."),
        ("a? {b}.", "#query a. Count{b}."),
        ("p(X)?\n1 {b}.", "#query p(X). Count{b}>=1."),
        ("a ? b < 3.", "(a?b)<3."),
        ("a ? 1 {b}.", "Count{b}>=(a?1)."),
        ("f(1) ? 2 ? 3 = X.", "((f(1)?2)?3)=X."),
        (":- a ? b = 1.", ":- (a?b)=1."),
    ]);
}

#[test]
fn optimisation() {
    check(&[
        (":~ a. [1@2,X] :~ . [3]", "#cost 1@2,X :- a. #cost 3."),
        ("#minimize{}. #minimise{1,a : b, c; 2:}.", "#cost 1,a :- b; c. #cost 2."),
        ("#maximize{W+1@2 : p(W)}.", "#cost (-(W+1))@2 :- p(W)."),
    ]);
}

#[test]
fn directives() {
    check(&[
        ("#show. #show -p / 1.", "#show. #show -p/1."),
        (
            "#show t. #show p/1 : a. #show (p/1). #show p/1+1.",
            "#term t. #term (p/1) :- a. #term (p/1). #term ((p/1)+1).",
        ),
        (
            "#const a=1. [override] #const b=a+1. [default] #const c=f(2).",
            "#const a=1!. #const b=(a+1). #const c=f(2).",
        ),
        ("#external a. [true] #external -b(1;2) : c; d.", "#external a=true. #external -b(1;2) :- c; d."),
        ("#heuristic a : b. [1@2,sign] #heuristic c. [1,X]", "#heuristic a 1@2 sign :- b. #heuristic c 1 X."),
        ("#edge (a,b;c,d) : e.", "#edge a>b;c>d :- e."),
        ("#project -a/1. #project a : b. #defined c/0.", "#project -a/1. #project a :- b. #defined c/0."),
    ]);
}

#[test]
fn parts_other_than_base_keep_their_facts_and_exist_when_empty() {
    let input = read_valid("a. #program p(s,t). b. #program q. #program base(). c. #program base(x). d.");
    assert_eq!(render::blocks(&input), "p s t[b.] q[] base x[d.]");
    assert_eq!(render::facts(&input), ["a", "c"]);
}

#[test]
fn theory_atoms() {
    check(&[
        ("&a. &b(1;X){} :- not &c{}.", "&a{}. &b(1;X){} :- not &c{}."),
        ("&a{x-y} <= -1:-b.", "&a{(x - y)} <= (- 1) :- b."),
        ("&a{1..2, a ;; - not b}.", "&a{(1 .. 2),(a ;; - not b)}."),
        (
            "&a{(),(a),(a,),(a,b),[],{X},f(),(1+2)*3}.",
            "&a{tuple(),a,tuple(a),tuple(a,b),[],{X},f(),((1 + 2) * 3)}.",
        ),
        ("&a{x : b, X<-1;-y; : c}.", "&a{x:b,X<-1; (- y); :c}."),
        (":- &a{} = 1, X<-1; &b{}; -c.", ":- &a{} = 1; X<-1; &b{}; -c."),
    ]);
}

#[test]
fn theory_definitions() {
    check(&[(
        "#theory t { &a/0:u,any; u { - : 2, unary; not : 1, binary, left; .. : 0, binary, right }; v {};
                     &b/1 : u, {<=, >>}, v, directive }.",
        "#theory t u{- 2 Unary; not 1 Left; .. 0 Right} v{} &a/0 u Any &b/1 u {<= >>} v Directive.",
    )]);
}

#[test]
fn comments() {
    check(&[
        ("#! x\na :- % y\n b.", "a :- b."),
        ("%* x %* y *% z *% a :- %**% b.", "a :- b."),
        ("%* x % hidden *%\n *% a :- b. % no line end", "a :- b."),
    ]);
}

#[test]
fn a_pragma_marks_only_the_next_rule() {
    check(&[
        ("%@ decouple\n% why\n:- a. :- b.", "Decouple!  :- a. :- b."),
        (
            "%@standard\na. %@ count\nb. %@ chain\nc. %@ decompose\nd. e.",
            "Standard! a. Count! b. Chain! c. Decompose! d.",
        ),
        ("%* %@ count\n*% c :- d.", "c :- d."),
    ]);
}

#[test]
fn spans_cover_what_was_written() {
    let input = read_valid("% c\n:~ not -p((X+1)*2, (a,b)), 1 {q} 2. [1] ");
    let text = |span| input.sources.snippet(span);
    let statement = &input.blocks[0].statements[0];
    let StatementKind::Rule(rule) = &statement.kind else { panic!("not a rule") };
    let [BodyItem::Literal(literal), BodyItem::Aggregate(_, aggregate)] = &rule.body[..] else {
        panic!("wrong body")
    };
    let LiteralKind::Atom(atom) = &literal.kind else { panic!("not an atom") };
    let [product, tuple] = &atom.alternatives[0][..] else { panic!("wrong arity") };
    let TermKind::Binary(_, sum, _) = &product.kind else { panic!("not a product") };
    assert_eq!(text(statement.span), ":~ not -p((X+1)*2, (a,b)), 1 {q} 2. [1]");
    assert_eq!([literal.span, atom.span].map(text), ["not -p((X+1)*2, (a,b))", "-p((X+1)*2, (a,b))"]);
    assert_eq!([product.span, sum.span, tuple.span].map(text), ["(X+1)*2", "X+1", "(a,b)"]);
    assert_eq!([aggregate.span, aggregate.elements[0].span].map(text), ["1 {q} 2", "q"]);
}

#[test]
fn a_command_line_definition() {
    let mut input = Input::new();
    let definition = input.read_definition("n = f(2*3)").unwrap();
    assert_eq!(input.symbols.text(definition.name), "n");
    assert_eq!(render::term(&input, &definition.value), "f((2*3))");
    for (text, message) in [
        ("n", "<cmdline>:1:2: error: unexpected end of input, expected `=` and a value"),
        ("n=1.", "<cmdline>:1:4: error: unexpected `.`, expected nothing after the value"),
        ("n=Big", "<cmdline>:1:3: error: the value of a constant cannot contain a variable"),
    ] {
        let report = input.read_definition(text).unwrap_err();
        assert_eq!(report.resolve(&input.sources).to_string(), message);
    }
}
