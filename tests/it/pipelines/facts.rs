//! `--rewrite-minimize`, `--preserve-facts` and `--keep-facts`.

use std::collections::BTreeSet;
use std::process::Command;

use crate::support::{STRATEGIES, clasp, clingo, gringo, ground, python, run};

const COSTS: &str = "a. { c(1..3) }. :~ a. [1@2,x] :~ c(X), a. [X] :~ c(1). [1] :~ c(2). [z]
    #maximize { X@3,X,y : c(X) }. heavy :- _criteria(0,3,_).";

const FACTS: &str = "n(1..3). e(1,2). e(2,3). r(1). r(Y) :- r(X), e(X,Y). { c(X) } :- r(X), not e(X,3).
    d(X) ; g(X) :- c(X), n(X), not not r(X). h :- n(1), not k. k :- n(2), not h. r(3) :- h.
    s(N) :- N = #count { X : r(X) }, n(1). :- c(1), c(3), e(1,2). #show t : n(1).";

fn lines(text: &str) -> BTreeSet<String> {
    text.lines().map(|line| line.replace(' ', "")).collect()
}

#[test]
fn costs_become_shown_atoms() {
    for shown in ["", "#show.", "#show heavy/0."] {
        let program = format!("{COSTS} {shown}");
        let aspif = ground(&["--rewrite-minimize"], &program).success();
        assert!(aspif.contains("_criteria(3,-2,(2,y))") && !aspif.contains("\n2 "), "{aspif}");
        assert_eq!(clasp(&aspif), clingo(&["--rewrite-minimize"], &program));
    }
}

#[test]
fn preserved_facts_change_no_answer_set() {
    let expected = clingo(&[], FACTS);
    for places in ["none", "body", "symtab", "all"] {
        let option = format!("--preserve-facts={places}");
        assert_eq!(clasp(&ground(&[&option], FACTS).success()), expected, "{places}");
        assert_eq!(clingo(&[], &ground(&[&option, "--text"], FACTS).success()), expected, "{places}");
    }
    for strategy in STRATEGIES {
        assert_eq!(clasp(&ground(&["--keep-facts", "--strategy", strategy], FACTS).success()), expected);
    }
}

#[test]
fn facts_stay_in_bodies_as_in_gringo() {
    let program = "a. n(1). b :- a. { c } :- b. d(X) :- n(X), c. e :- a, not f. e :- b, e. :- c, d(1), a.";
    for option in ["--keep-facts", "--preserve-facts=body"] {
        // The order of a body is free.
        let rules = |text: &str| -> BTreeSet<BTreeSet<String>> {
            let parts = |rule: &String| {
                rule.trim_end_matches('.').replace(":-", ":,").split(',').map(String::from).collect()
            };
            lines(text).iter().map(parts).collect()
        };
        let args = [option, "--text"];
        assert_eq!(rules(&ground(&args, program).success()), rules(&gringo(&args, program).unwrap()));
    }
}

#[test]
fn facts_keep_their_numbers_across_steps() {
    let program = "#include <incmode>. #const imax = 3. a. #program step(t). b(t) :- a.";
    let text = lines(&ground(&["--keep-facts", "--text"], program).success());
    assert!(text.contains("b(1):-a.") && text.contains("b(2):-a."), "{text:?}");
}

#[test]
fn clasp_converts_to_smodels_once_shown_facts_have_atoms() {
    let converted = |args: &[&str]| {
        let mut solver = Command::new(python());
        run(
            solver.args(["-m", "clingo", "--mode=clasp", "--pre=smodels"]),
            ground(args, "a. { b }. #show c.").success(),
        )
    };
    assert!(converted(&[]).stderr.contains("ERROR"));
    let output = converted(&["--preserve-facts=symtab"]);
    assert!(!output.stderr.contains("ERROR") && output.stdout.contains(" a\n"), "{output:?}");
}
