//! The commands in the manual's `console` blocks print what the manual says.

use std::process::Command;

use crate::support::{GROUND, in_repository, python, run};

fn check(page: &str) {
    let text = std::fs::read_to_string(in_repository(page)).unwrap();
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let examples: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(!examples.is_empty(), "{page} has no examples");
    for example in examples {
        let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
        let script = format!(
            r#"ground() {{ "$GROUND" "$@"; }}; clasp() {{ "$PYTHON" -E -m clingo --mode=clasp "$@"; }}; {command}"#
        );
        let mut shell = Command::new("bash");
        shell.args(["-c", &script]).env("GROUND", GROUND).env("PYTHON", python());
        let output = run(shell.current_dir(in_repository("")), "");
        assert_eq!(
            without_times(&(output.stdout + &output.stderr)),
            without_times(expected),
            "{page}: {command}"
        );
    }
}

/// A row of a profile starts with its time and share, which vary.
fn without_times(text: &str) -> Vec<&str> {
    let lines = text.trim_end().lines();
    lines
        .map(|line| {
            line.split_once("% ").filter(|(time, _)| time.contains(" s ")).map_or(line, |(_, rest)| rest)
        })
        .collect()
}

#[test]
fn finding_the_rule() {
    check("docs/finding-the-rule.md");
}

#[test]
fn readme() {
    check("README.md");
}

#[test]
fn hybrid_grounding() {
    check("docs/hybrid-grounding.md");
}

#[test]
fn needed_atoms() {
    check("docs/needed-atoms.md");
}
