use asp_ground::Format;

use super::{STRINGS, for_each_case};
use crate::support::{Answers, clasp, clasp_with, clingo, formatted, gringo};

fn text(source: &str) -> String {
    formatted(source, Format::Text)
}

/// Both grounders must read our text to the answer sets that clingo gives the source.
#[track_caller]
fn assert_round_trip(source: &str) {
    let (expected, text) = (clingo(&[], source), text(source));
    assert_eq!(clingo(&[], &text), expected, "{text}");
    assert_eq!(clasp(&formatted(&text, Format::Aspif)), expected, "{text}");
}

#[test]
fn the_suites_keep_their_answer_sets() {
    for_each_case(Format::Text, |text, expected| {
        expected.compare(&clingo(&[], text))?;
        expected.compare(&clasp(&formatted(text, Format::Aspif)))
    });
}

#[test]
fn plain_rules_read_like_the_source() {
    let source = "n(1). { a(X) } :- n(X). b; -c :- a(1). d :- a(1), not b. :- d, -c. :~ d. [3@2]";
    let expected = "n(1).\n{a(1)}.\nb; -c :- a(1).\nd :- a(1), not b.\n:- d, -c.\n:~ d. [3@2,1]\n";
    assert_eq!(text(source), expected);
}

#[test]
fn show_appears_only_to_hide_something() {
    assert!(!text("a :- not b. b :- not a, never.").contains("#show"));
    assert_eq!(text("a. #show a/0."), "a.\n");
    assert_eq!(text("a. -b(1). #show -b/1."), "a.\n-b(1).\n#show -b/1.\n");
    assert_eq!(text("a. #show."), "a.\n#show.\n");
    assert_eq!(text("a. #show f(1)."), "a.\n#show f(1).\n");
}

#[test]
fn helpers_never_clash_with_predicates() {
    let source = "{ _aux(1..9) } 1. __aux(1..9). c :- not not _aux(2).";
    let expected = clingo(&[], source);
    let mut current = source.to_owned();
    for _ in 0..3 {
        current = text(&current);
        assert_eq!(clingo(&[], &current), expected, "{current}");
    }
}

#[test]
fn equal_weights_stay_apart() {
    assert_round_trip("{ a; b }. :~ a. [2,x] :~ a. [2,y] :~ b. [2,z] :~ . [-1@3] :~ not a. [2@1]");
    assert_round_trip("{ a; b }. c :- #sum { 2,x : a; 2,y : a; 2,z : b } >= 4.");
}

#[test]
fn recursive_weight_rules_keep_their_meaning() {
    assert_round_trip(
        "{ d }. a :- #sum { 1,x : not a; 1,y : b; 1,z : d } >= 2. b :- a. b :- not c. c :- not b.",
    );
    assert_round_trip(
        "{ c }. a :- #sum { 2 : a; -1 : b; 1 : not c } >= 1. b :- #sum { 1 : a; -1 : not b } != 0.",
    );
}

#[test]
fn terms_of_every_kind_read_back() {
    assert_round_trip(STRINGS);
    assert_round_trip(
        "{ a }. t(-1; -x; (); (1,); -(1,2); #inf; #sup). #show. #show X : t(X), a. #show a : not a.",
    );
    assert_round_trip("#const n = m. #const k = 2. p(n, k). k.");
    let limits = text("p(9223372036854775807). p(-9223372036854775807-1).");
    assert_eq!(text(&limits), limits);
}

#[test]
fn directives_survive() {
    let externals = "#external a. #external b. [true] #external c. [free] #external d. [release] e :- b, c.";
    assert_round_trip(externals);
    assert_round_trip("{ a; b }. #edge (x,y) : a. #edge (y,x) : b.");

    let heuristic = text("{ a; b }. #heuristic a : not b. [-3@2,sign] #heuristic b. [1,true]");
    // In gringo's order.
    assert!(
        heuristic.contains("#heuristic b. [1@0,true]\n#heuristic a : not b. [-3@2,sign]\n"),
        "{heuristic}"
    );
    assert_eq!(gringo(&[], &heuristic).unwrap().lines().filter(|line| line.starts_with("7 ")).count(), 2);
}

#[test]
fn projection_survives_even_onto_nothing() {
    let projections = |source| clasp_with(&["--project"], &gringo(&[], &text(source)).unwrap()).len();
    assert_eq!(projections("{ a; b }. #project a/0."), 2);
    assert_eq!(projections("{ a; b }. f. #project f/0."), 1);
    assert_eq!(clingo(&[], &text("{ a }. f. #project f/0.")), Answers::parse(["f", "a f"]));
}
