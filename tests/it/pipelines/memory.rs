//! Runs under `ulimit`, as clusters and benchmark runners start them.

use std::process::Command;

use crate::support::{ENDLESS, GROUND, Output, SOLVER_FORMATS, Scratch, assert_rejected, ground, run};

fn limited(limit: &str, megabytes: usize, args: &[&str], program: &str) -> Output {
    let script = format!("ulimit {limit} {}; exec \"$0\" \"$@\"", megabytes * 1000);
    run(Command::new("sh").args(["-c", &script, GROUND]).args(args), program)
}

#[test]
fn a_small_program_runs_in_any_address_space_from_100_mb() {
    // Large enough to start the helper threads.
    let (program, args) = ("{ p(1..200) }. :- p(X), p(Y), X < Y, (X*Y)\\3 = 0.", ["--threads=64"]);
    let expected = ground(&args, program).success();
    for megabytes in [100, 150, 280, 420, 700, 1100, 1200, 1300, 20_000] {
        assert_eq!(limited("-v", megabytes, &args, program).success(), expected, "{megabytes} MB");
    }
    assert_eq!(limited("-d", 100, &args, program).success(), expected);
}

#[test]
fn a_batch_runs_in_100_mb() {
    let scratch = Scratch::with(&[("in/1.lp", "a."), ("in/2.lp", "b."), ("in/3.lp", "c.")]);
    let [from, to] = ["in", "out"].map(|folder| scratch.path(folder).display().to_string());
    let lines = limited("-v", 100, &["--jobs=3", "--batch", &from, "--out-dir", &to], "").success();
    assert_eq!(lines.matches(r#""status":"ok""#).count(), 3);
}

#[test]
fn running_out_of_memory_is_a_failure_like_any_other() {
    for format in SOLVER_FORMATS {
        let output = limited("-v", 100, &[format], ENDLESS);
        assert!(output.stderr.starts_with("error: out of memory\n"), "{}", output.stderr);
        assert_eq!(output.code, Some(1));
        assert_rejected(&output.stdout);
    }
    let output = limited("-v", 100, &["--message-format=json"], ENDLESS);
    assert_eq!(output.json_messages()[0]["message"], "out of memory");
}

#[test]
fn no_limit_leaves_half_a_program() {
    let deep = format!("p({}X{}) :- X = 1.", "f(".repeat(9000), ")".repeat(9000));
    let expected = ground(&[], &deep).success();
    let outputs = [24, 28, 32, 40, 50, 70, 100, 2000].map(|megabytes| limited("-v", megabytes, &[], &deep));
    for output in &outputs {
        match output.code {
            Some(0) => assert_eq!(output.stdout, expected),
            Some(1) => {
                let reasons = ["out of memory", "too deeply for the memory that is left"];
                assert!(output.stdout.contains("grounding failed"));
                assert!(reasons.iter().any(|reason| output.stderr.contains(reason)), "{}", output.stderr);
            }
            _ => panic!("{output:?}"),
        }
    }
    assert_eq!([outputs[0].code, outputs[7].code], [Some(1), Some(0)]);
}
