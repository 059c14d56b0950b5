//! Seeded random input.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{read, render};
use crate::symbol::{Signature, Symbol, Symbols, UnaryOp};
use crate::syntax::Input;
use crate::syntax::ast::{Head, LiteralKind, StatementKind, Term, TermKind};
use crate::syntax::limits::MAX_ERRORS;

const PIECES: &str = r##"a p( X _ ' not 0 1 1.5 0x "s" " \ "\é" ( ) [ ] { } , ; : :- :~ . .. | @ + - * ** / & ? ^ ~ = < <- !
    #count #sum+ #true #inf #show #const #external #heuristic #edge #minimize #program #project #defined
    #theory &a{ unary #script #end # % %* *% %@count é “"##;

fn soup() -> impl Strategy<Value = Vec<u8>> {
    let pieces: Vec<&str> = PIECES.split_whitespace().chain([" ", " ", "\n", "\r"]).collect();
    let piece =
        prop_oneof![30 => select(pieces).prop_map(Vec::from), 1 => any::<u8>().prop_map(|byte| vec![byte])];
    prop::collection::vec(piece, 0..30).prop_map(|pieces| pieces.concat())
}

/// Facts, and texts that are nearly facts.
fn near_fact() -> impl Strategy<Value = String> {
    const LEAVES: &[&str] =
        &["0", "12", "-3", "01", "4000000000", "a", "- b", "not", "X", "", r#""\n""#, r#"-"s""#];
    let term = select(LEAVES).prop_map(str::to_owned).prop_recursive(3, 8, 3, |inner| {
        let opening = select(&["f(", "-g (", "(", "-( "][..]);
        let closing = select(&[")", " )", ",)"][..]);
        (opening, prop::collection::vec(inner, 0..3), closing)
            .prop_map(|(opening, items, closing)| format!("{opening}{}{closing}", items.join(",")))
    });
    (select(&["p(", "-p(", "p(1,"][..]), term).prop_map(|(opening, term)| format!("{opening}{term})."))
}

fn evaluate(term: &Term, symbols: &Symbols) -> Symbol {
    match &term.kind {
        TermKind::Value(symbol) => *symbol,
        TermKind::Unary(UnaryOp::Minus, operand) => symbols.flip_sign(evaluate(operand, symbols)).unwrap(),
        TermKind::Function(name, arguments) => {
            apply(Signature::new(*name, arguments.len(), false), arguments, symbols)
        }
        other => panic!("{other:?} is not plain"),
    }
}

fn apply(signature: Signature, arguments: &[Term], symbols: &Symbols) -> Symbol {
    symbols.function(signature, &arguments.iter().map(|term| evaluate(term, symbols)).collect::<Vec<_>>())
}

fn parsed_fact(input: &Input) -> String {
    let StatementKind::Rule(rule) = &input.blocks[0].statements[0].kind else { panic!("not a rule") };
    let Head::Disjunction(head) = &rule.head else { panic!("not a fact") };
    let LiteralKind::Atom(atom) = &head[0].literal.kind else { panic!("not an atom") };
    let signature = Signature::new(atom.name, atom.alternatives[0].len(), atom.negative);
    input.symbols.show(apply(signature, &atom.alternatives[0], &input.symbols))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_input_gives_located_messages_and_no_panic(source in soup()) {
        let (_, diagnostics) = read(source);
        prop_assert!(diagnostics.len() <= MAX_ERRORS);
        prop_assert!(diagnostics.iter().all(|diagnostic| diagnostic.location.is_some()));
    }

    #[test]
    fn the_fast_path_agrees_with_the_parser(source in near_fact()) {
        let (fast, fast_errors) = read(&source);
        let (parsed, errors) = read(format!("#program other(t). {source}"));
        prop_assert_eq!(fast_errors.len(), errors.len());
        if fast.blocks.is_empty() && errors.is_empty() {
            prop_assert_eq!(render::facts(&fast), [parsed_fact(&parsed)]);
        }
    }
}
