//! Very deep and very wide input.

use std::thread;

use super::{read, read_valid, render};
use crate::syntax::ast::{BodyItem, LiteralKind, StatementKind};
use crate::syntax::limits::MAX_TERM_DEPTH;

fn nest(opening: &str, core: &str, closing: &str, levels: usize) -> String {
    format!("{}{core}{}", opening.repeat(levels), closing.repeat(levels))
}

/// Statements that each hold a term with `depth` levels.
fn deep_statements(depth: usize) -> Vec<String> {
    let levels = depth - 1;
    let terms = [
        nest("f(", "X", ")", levels),
        nest("(", "X", ",)", levels),
        nest("|", "X", "|", levels),
        nest("~", "X", "", levels),
        nest("", "X", "+1", levels),
        nest("2**", "X", "", levels),
        nest("f(", "X", ")", levels / 2) + &"*2".repeat(levels - levels / 2),
        nest("f(1;", "X", ")", levels / 2) + &"*2".repeat(levels % 2),
    ];
    let theory_terms = [nest("[", "X", "]", levels), nest("- ", "X", "", levels - 1) + "+1"];
    let shown = terms.into_iter().map(|term| format!("#show {term}."));
    shown.chain(theory_terms.into_iter().map(|term| format!("&a{{{term}}}."))).collect()
}

#[test]
fn the_deepest_trees_are_read_and_can_be_dropped_on_a_small_stack() {
    for statement in deep_statements(MAX_TERM_DEPTH) {
        let input = read_valid(statement);
        assert_eq!(input.blocks[0].statements.len(), 1);
        thread::Builder::new().stack_size(128 << 10).spawn(move || drop(input)).unwrap().join().unwrap();
    }
}

#[test]
fn deeper_trees_are_refused() {
    for statement in [MAX_TERM_DEPTH + 1, 50 * MAX_TERM_DEPTH].into_iter().flat_map(deep_statements) {
        let messages: Vec<_> = read(&statement).1.into_iter().map(|diagnostic| diagnostic.message).collect();
        assert_eq!(messages, ["term is nested more than 10000 levels deep"], "for {}", &statement[..20]);
    }
}

#[test]
fn a_fact_may_be_of_any_depth() {
    let fact = nest("f(1,", "nil", ")", 100_000);
    assert_eq!(render::facts(&read_valid(format!("{fact}."))), [fact]);
}

#[test]
fn width_is_not_depth() {
    let input = read_valid(format!(":- p({}0){}.", "f(1+1);".repeat(99_999), ", q(X+1)".repeat(20_000)));
    let StatementKind::Rule(rule) = &input.blocks[0].statements[0].kind else { panic!("not a rule") };
    let BodyItem::Literal(literal) = &rule.body[0] else { panic!("not a literal") };
    let LiteralKind::Atom(atom) = &literal.kind else { panic!("not an atom") };
    assert_eq!((atom.alternatives.len(), rule.body.len()), (100_000, 20_001));
}
