//! Text, smodels and reified output, and what is left of any format after a failure.

mod failure;
mod normal;
mod reify;
mod smodels;
mod text;

use asp_ground::{Format, Options, Program};
use rayon::prelude::*;

use crate::cases::{Case, Expected};
use crate::support::{Answers, in_repository};

const REIFY: Format = Format::Reify { sccs: false, steps: false };

/// Has every kind of string that a format could trip over.
const STRINGS: &str =
    r#"{ p("a \"quoted\" word") }. q("two\nlines"; "back\\slash"; "é → 😀"; "% *%. :- "; "")."#;

/// Calls `check` with the output and the expected answer sets of each valid case of the suites.
fn for_each_case(format: Format, check: impl Fn(&str, &Answers) -> Result<(), String> + Sync) {
    let cases: Vec<Case> =
        ["asp-core-2-suite", "tests/regressions"].into_iter().flat_map(Case::find).collect();
    let failure = |case: &Case| {
        let Expected::Answers(expected) = &case.expected else { return None };
        // These need options of the command, or numbers that clingo cannot read.
        if case.args().len() > 1 || case.clingo_differs && case.path.contains("/integers/") {
            return None;
        }
        let (mut program, mut output) = (Program::new(), Vec::new());
        program.add_file(in_repository(&case.path)).unwrap();
        let verdict = match program.write(format, &mut output, &Options::new()) {
            Ok(_) => check(&String::from_utf8(output).unwrap(), expected),
            Err(error) if error.to_string().contains("smodels format cannot express") => Ok(()),
            Err(error) => Err(error.to_string()),
        };
        verdict.err().map(|problem| format!("{}: {problem}", case.path))
    };
    let failures: Vec<String> = cases.par_iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
