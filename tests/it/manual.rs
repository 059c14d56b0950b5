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
        assert_eq!((output.stdout + &output.stderr).trim_end(), expected.trim_end(), "{page}: {command}");
    }
}

#[test]
fn readme() {
    check("README.md");
}

#[test]
fn hybrid_grounding() {
    check("docs/hybrid-grounding.md");
}
