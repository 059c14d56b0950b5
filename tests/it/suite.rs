//! Runs the cases of `asp-core-2-suite/` and `tests/regressions/`.

use std::collections::HashSet;

use rayon::prelude::*;

use crate::cases::{Case, Expected};
use crate::support::{Answers, Output, STRATEGIES, clasp, clasp_with, gringo, ground, python};

const SUITE: &str = "asp-core-2-suite";
const REGRESSIONS: &str = "tests/regressions";

type Verdict = Result<(), String>;

#[test]
fn asp_core_2() {
    check_all(SUITE, check_every_strategy);
}

#[test]
fn regressions() {
    check_all(REGRESSIONS, check_every_strategy);
}

/// Keeps a wrong expectation from pinning down a wrong result.
#[test]
fn clingo_confirms_the_expectations() {
    check_all(SUITE, check_with_clingo);
    check_all(REGRESSIONS, check_with_clingo);
}

fn check_all(folder: &str, check: fn(&Case) -> Verdict) {
    python();
    let cases = Case::find(folder);
    let failure = |case: &Case| check(case).err().map(|problem| format!("{}: {problem}", case.path));
    let failures: Vec<String> = cases.par_iter().filter_map(failure).collect();
    assert!(
        failures.is_empty(),
        "{} of {} cases fail\n\n{}",
        failures.len(),
        cases.len(),
        failures.join("\n\n")
    );
}

fn check_every_strategy(case: &Case) -> Verdict {
    // Most strategies write the same bytes, and starting the solver is what takes time.
    let mut seen = HashSet::new();
    STRATEGIES.iter().try_for_each(|strategy| {
        let option = format!("--strategy={strategy}");
        let output = ground(&[&[option.as_str()], &case.args()[..]].concat(), "");
        let verdict = match &case.expected {
            Expected::Error(place) => check_error(&output, &format!("{}:{place}:", case.path)),
            Expected::Answers(_) if output.code != Some(0) => Err(describe(&output)),
            Expected::Answers(_) if !seen.insert((output.stdout.clone(), output.may_repeat_answers())) => {
                Ok(())
            }
            Expected::Answers(expected) => {
                check_answers(&output, expected).and(check_cautious(case, &output))
            }
        };
        verdict.map_err(|problem| format!("with {option}: {problem}"))
    })
}

fn check_error(output: &Output, place: &str) -> Verdict {
    let first_error = output.stderr.lines().find(|line| line.contains(": error: "));
    if output.code == Some(1) && first_error.is_some_and(|line| line.starts_with(place)) {
        return Ok(());
    }
    Err(format!("expected an error at {place} but got {}", describe(output)))
}

fn check_answers(output: &Output, expected: &Answers) -> Verdict {
    let found = clasp(&output.stdout);
    if output.may_repeat_answers() {
        expected.distinct().compare(&found.distinct())
    } else {
        expected.compare(&found)
    }
}

fn check_cautious(case: &Case, output: &Output) -> Verdict {
    let Some(expected) = &case.cautious else { return Ok(()) };
    // clasp reports ever smaller estimates, and the last one is exact.
    match clasp_with(&["--enum-mode=cautious"], &output.stdout).pop() {
        Some(found) if found == *expected => Ok(()),
        found => Err(format!("expected the cautious consequences {{{expected}}}, found {found:?}")),
    }
}

fn check_with_clingo(case: &Case) -> Verdict {
    let verdict = match (&case.expected, gringo(&case.args(), "")) {
        (Expected::Answers(expected), Ok(aspif)) => expected.compare(&clasp(&aspif)),
        (Expected::Answers(_), Err(messages)) => Err(messages),
        (Expected::Error(_), Ok(_)) => Err("clingo accepts the program".into()),
        (Expected::Error(_), Err(_)) => Ok(()),
    };
    match (verdict, case.clingo_differs) {
        (Ok(()), true) => Err("clingo does not differ".into()),
        (Err(_), true) => Ok(()),
        (verdict, false) => verdict,
    }
}

fn describe(output: &Output) -> String {
    format!("exit code {:?}\n{}", output.code, output.stderr)
}
