//! The fast path for plain facts.

use super::{read_valid, render};
use crate::diagnostic::Span;

#[test]
fn plain_facts_become_rows() {
    let input = read_valid(
        r#"p(1,-2). % c
           -q . p( "a\"b" , -f(g(),(x,),(),(1,2,),((y))) ).q(). p(-9223372036854775808,-n)."#,
    );
    let expected = ["p(1,-2)", r#"p("a\"b",-f(g,(x,),(),(1,2),y))"#, "p(-9223372036854775808,-n)", "-q", "q"];
    assert_eq!(render::facts(&input), expected);
    assert!(input.blocks.is_empty());
}

#[test]
fn a_pool_of_argument_lists_becomes_rows() {
    let input = read_valid("e(1,f(2) ; 3,4;5). -q(a;b). r(1;X).");
    assert_eq!(render::facts(&input), ["e(1,f(2))", "e(3,4)", "e(5)", "-q(a)", "-q(b)"]);
    assert_eq!(input.blocks[0].statements.len(), 1);
}

#[test]
fn anything_else_is_left_to_the_parser() {
    let input = read_valid("a(1..2). b(X). c((1;2)). d(-(1)). e(0x1). f(1) :- g. h..i {}. not(j) = 1. k(1).");
    assert_eq!(render::facts(&input), ["k(1)"]);
    assert_eq!(input.blocks[0].statements.len(), 8);
}

#[test]
fn the_text_is_kept_only_if_something_points_into_it() {
    let first_line = |source| read_valid(source).sources.locate(Span::default()).source_line().to_owned();
    assert_eq!(first_line("p(1). #program base. q."), "");
    assert_eq!(first_line("p(1). q :- r."), "p(1). q :- r.");
    assert_eq!(first_line("#program step."), "#program step.");
}
