use std::io;
use std::process::Command;

use asp_ground::{ErrorKind, Format, Options};

use super::{STRINGS, for_each_case};
use crate::support::{Answer, Answers, clasp_with, clingo, formatted, gringo, program, python, run};

/// The format has no priorities, so the costs are not read.
fn solve(smodels: &str) -> Answers {
    let is_plain = |term: &String| !term.starts_with("_edge(") && !term.starts_with("_heuristic(");
    let shown = |answer: Answer| Answer::new(answer.shown.into_iter().filter(is_plain), []);
    clasp_with(&["--parse-ext"], smodels).into_iter().map(shown).collect()
}

fn without_costs(answers: &Answers) -> Answers {
    answers.0.iter().map(|answer| Answer::new(answer.shown.clone(), [])).collect()
}

#[test]
fn the_suites_keep_their_answer_sets() {
    for_each_case(Format::Smodels, |smodels, expected| without_costs(expected).compare(&solve(smodels)));
}

#[test]
fn every_kind_of_rule_has_its_line() {
    let source =
        "{ a; b }. c; d :- a, not b. :- c, d. f. :~ a. [-2@1] :~ b. [3@1] :~ c. [1@0] #show a/0. #show f/0.";
    let expected = "3 1 2 0 0|3 1 3 0 0|8 2 4 5 2 1 3 2|1 1 2 0 4 5|1 6 0 0|6 0 1 0 4 1|6 0 2 1 2 3 2 3|0|\
                    2 a|6 f|0|B+|0|B-|1|0|1|";
    assert_eq!(formatted(source, Format::Smodels).replace('\n', "|"), expected);
}

#[test]
fn strings_and_shown_terms_are_names() {
    let source =
        format!("{STRINGS} {{ a; b }}. #show 1 : a, not b. #show t. #show (u,v) : a. #show w : not a.");
    assert_eq!(solve(&formatted(&source, Format::Smodels)), clingo(&[], &source));
}

#[test]
fn the_optimum_follows_priorities_and_negative_weights() {
    let source = "{ a; b; c }. :- a, b. :~ a. [-1@5] :~ b. [-9@-2] :~ c. [2@0] :~ not c. [1@0] :~ . [4@1]";
    let smodels = formatted(source, Format::Smodels);
    let optimise = ["-E", "-m", "clingo", "--mode=clasp", "--verbose=0", "--quiet=1"];
    // Each negative weight has raised its level's cost by its size.
    let expected = "a\nOptimization: 0 4 1 9\nOPTIMUM FOUND\n";
    assert_eq!(run(Command::new(python()).args(optimise), smodels).stdout, expected);
}

#[test]
fn externals_and_edges_work_as_with_gringo() {
    let source = "#external a. #external b. [true] #external c. [free] #external d. [release]
                  { e; f }. #edge (x,y) : e, c. #edge (y,x) : f.";
    let answers = solve(&formatted(source, Format::Smodels));
    assert_eq!(answers, clingo(&[], source));
    assert_eq!(answers, solve(&gringo(&["--output=smodels", "--single-shot"], source).unwrap()));
}

#[test]
fn heuristics_steer_clasp() {
    for (modifier, show) in [("true", ""), ("false", ""), ("true", "#show b/0."), ("false", "#show b/0.")] {
        let source = format!("{{ a }}. b :- a. #heuristic a. [1,{modifier}] {show}");
        let answers =
            clasp_with(&["--parse-ext", "--heuristic=domain"], &formatted(&source, Format::Smodels));
        assert_eq!(answers[0].shown.contains("b"), modifier == "true", "{source}");
    }
}

#[test]
fn what_it_cannot_express_is_an_error() {
    let theory = "#theory t { term { }; &a/0 : term, any }. &a { 1 }.";
    for (source, what) in [("{ a }. #project a/0.", "`#project`"), (theory, "theory atoms")] {
        let error = program(source).write(Format::Smodels, &mut io::sink(), &Options::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Output);
        assert!(error.to_string().ends_with(&format!("cannot express {what}; aspif can")), "{error}");
    }
}
