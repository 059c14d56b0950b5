//! The reference programs that `tools/test` installs: clasp, gringo and clingo-dl.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use super::{Answer, Answers, in_repository, run};

/// The interpreter that has the solvers.
pub fn python() -> PathBuf {
    let python = in_repository("target/venv/bin/python");
    assert!(python.exists(), "the solvers are not installed: run tools/test instead of `cargo test`");
    python
}

/// All answer sets of an aspif program, optimal or not.
pub fn clasp(aspif: &str) -> Answers {
    clasp_with(&[], aspif).into_iter().collect()
}

/// What clasp finds with further options, in its own order.
pub fn clasp_with(options: &[&str], aspif: &str) -> Vec<Answer> {
    solve(clingo_in_mode("clasp").args(options), aspif)
}

/// All answer sets of each step of an aspif program.
pub fn clasp_steps(aspif: &str) -> Vec<Answers> {
    solve_steps(&mut clingo_in_mode("clasp"), aspif).into_iter().map(Answers::from_iter).collect()
}

/// Checks that clasp refuses to read this output.
#[track_caller]
pub fn assert_rejected(output: &str) {
    let solver = run(&mut clingo_in_mode("clasp"), output);
    assert!(solver.stderr.contains("*** ERROR"), "clasp accepts the output:\n{}", solver.stdout);
}

/// All answer sets of an aspif program with difference constraints. They show `dl(variable,value)` too.
///
/// The solver reads the theory atoms `&__diff_h` in heads and `&__diff_b` in bodies.
pub fn clingo_dl(aspif: &str) -> Answers {
    let script = in_repository("tests/it/support/clingo_dl.py");
    solve(Command::new(python()).arg("-E").arg(script), aspif).into_iter().collect()
}

/// gringo's output for a program, or its messages if it refuses.
pub fn gringo(args: &[&str], source: &str) -> Result<String, String> {
    let output = run(clingo_in_mode("gringo").args(args).current_dir(in_repository("")), source);
    // The Python front end exits with 0 even after an error.
    if output.stderr.contains("*** ERROR") { Err(output.stderr) } else { Ok(output.success()) }
}

/// All answer sets of a source program according to clingo.
pub fn clingo(args: &[&str], source: &str) -> Answers {
    // In two steps, because only the aspif tells which priority a cost has.
    clasp(&gringo(args, source).unwrap_or_else(|messages| panic!("clingo refuses the program:\n{messages}")))
}

fn clingo_in_mode(mode: &str) -> Command {
    let mut command = Command::new(python());
    // `-E` ignores PYTHONUNBUFFERED, which makes output ten times slower.
    command.args(["-E", "-m", "clingo", "--mode", mode]);
    command
}

fn solve(solver: &mut Command, aspif: &str) -> Vec<Answer> {
    solve_steps(solver, aspif).swap_remove(0)
}

fn solve_steps(solver: &mut Command, aspif: &str) -> Vec<Vec<Answer>> {
    let output = run(solver.args(["--outf=2", "--models=0", "--opt-mode=enum"]), aspif);
    let report: Value = serde_json::from_str(&output.stdout).unwrap_or_default();
    let finished = report["Models"]["More"] == "no" && !output.stderr.contains("*** ERROR");
    assert!(finished, "the solver failed:\n{}\non this program:\n{aspif}", output.stderr);

    let priorities = priorities(aspif);
    let answer = |witness: &Value| {
        let shown = items(&witness["Value"]).map(|term| term.as_str().expect("a term").to_owned());
        let costs = items(&witness["Costs"]).map(|cost| cost.as_i64().expect("a cost"));
        Answer::new(shown, priorities.iter().rev().copied().zip(costs))
    };
    items(&report["Call"]).map(|call| items(&call["Witnesses"]).map(answer).collect()).collect()
}

/// The report leaves out empty lists.
fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// The priorities of the minimize statements.
fn priorities(aspif: &str) -> BTreeSet<i64> {
    aspif.lines().filter_map(|line| line.strip_prefix("2 ")?.split(' ').next()?.parse().ok()).collect()
}
