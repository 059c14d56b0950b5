//! Limits and signals stop a run, name the rule at work, and leave nothing that a solver accepts.

use std::io::Write;
use std::time::Duration;

use insta::assert_snapshot;
use rustix::process::Signal;

use crate::support::{
    BARREN_JOIN, ENDLESS, Output, Running, SOLVER_FORMATS, assert_rejected, ground, wait_until,
};

/// Unlike [`ENDLESS`], it writes as it goes.
const ENDLESS_OUTPUT: &str = "{ p(0) }. p(X+1) :- p(X).";

/// The messages of a run that must fail, in each format that clasp reads.
fn stopped(limit: &str, program: &str) -> String {
    let [aspif, smodels] = SOLVER_FORMATS.map(|format| {
        let output = ground(&[limit, format], program);
        assert_eq!(output.code, Some(1), "{}", output.stderr);
        assert_rejected(&output.stdout);
        output.stderr
    });
    assert_eq!(aspif, smodels);
    aspif
}

#[test]
fn time_limit_stops_endless_recursion() {
    assert_snapshot!(stopped("--time-limit=1", ENDLESS));
}

#[test]
fn memory_limit_stops_endless_recursion() {
    assert_snapshot!(stopped("--memory-limit=32M", ENDLESS));
}

#[test]
fn rule_limit_stops_endless_recursion() {
    assert_snapshot!(stopped("--max-rules=1000", ENDLESS));
}

#[test]
fn a_limit_spoils_what_was_written() {
    assert!(stopped("--max-rules=50000", ENDLESS_OUTPUT).starts_with("<stdin>:1:11: error: "));
}

#[test]
fn time_limit_stops_a_join_that_writes_nothing() {
    let messages = stopped("--time-limit=1", BARREN_JOIN);
    assert!(
        messages.starts_with("<stdin>:2:1: error: grounding passed the time limit of 1 s\n"),
        "{messages}"
    );
}

#[test]
fn memory_limit_stops_an_aggregate() {
    let messages =
        stopped("--memory-limit=60M", "n(1..3000).\nmany :- #count { X,Y,Z : n(X), n(Y), n(Z) } > 3.");
    assert!(messages.starts_with("<stdin>:2:1: error: grounding passed the memory limit"), "{messages}");
}

#[test]
fn limits_that_are_not_passed_change_nothing() {
    let limited = ground(&["--time-limit=600", "--memory-limit=1G", "--max-rules=100"], "p(1..100).");
    assert_eq!(limited.success(), ground(&[], "p(1..100).").success());
    assert_eq!(ground(&["--max-rules=99"], "p(1..100).").code, Some(1));
}

#[test]
fn a_stopped_run_still_has_its_profile() {
    let report = ground(&["--max-rules=1000", "--profile", "--message-format=json"], ENDLESS).json_messages();
    assert_eq!(report[1]["profile"][0]["facts"], 1000);
}

#[test]
fn time_limit_stops_a_run_that_waits_for_input() {
    let (output, _) = Running::ground(&["--time-limit=0.1"]).finish();
    assert_eq!(output.stderr, "error: grounding passed the time limit of 0.1 s\n\n");
    assert_eq!(output.code, Some(1));
    assert_rejected(&output.stdout);
}

#[test]
fn memory_limit_stops_endless_input() {
    let mut process = Running::ground(&["--memory-limit=40M"]);
    let (input, facts) = (process.child().stdin.as_mut().unwrap(), "a. ".repeat(1 << 18));
    assert!((0..2000).any(|_| input.write_all(facts.as_bytes()).is_err()));
    assert!(process.finish().0.stderr.starts_with("error: grounding passed the memory limit of 40.0 MiB"));
}

#[test]
fn time_limit_stops_a_run_whose_output_is_not_read() {
    let mut process = Running::ground(&["--time-limit=1"]).feed(ENDLESS_OUTPUT);
    process.wait();
    let (output, _) = process.finish();
    assert!(output.stderr.contains("error: grounding passed the time limit of 1 s"), "{}", output.stderr);
    assert_rejected(&output.stdout);
}

#[test]
fn a_signal_names_the_rule_and_gives_the_totals() {
    for (signal, format) in [Signal::INT, Signal::TERM].into_iter().zip(SOLVER_FORMATS) {
        let mut process = Running::ground(&[format]).feed(ENDLESS_OUTPUT);
        let start = process.read(10_000);
        process.signal(signal);
        let (Output { stdout, stderr, .. }, died_of) = process.finish();
        assert_eq!(died_of, Some(signal));
        assert!(stderr.starts_with("<stdin>:1:11: error: grounding was interrupted\n"), "{stderr}");
        assert!(stderr.contains("\nmatches "), "{stderr}");
        assert_rejected(&(start + &stdout));
    }
}

#[test]
fn ctrl_c_is_reported_even_if_the_solver_dies_of_it_first() {
    let mut process = Running::ground(&[]).feed(ENDLESS_OUTPUT);
    process.read(1);
    process.signal(Signal::INT);
    drop(process.child().stdout.take());
    let (output, died_of) = process.finish();
    assert_eq!(died_of, Some(Signal::INT));
    assert!(
        output.stderr.contains("interrupted") && output.stderr.contains("\nmatches "),
        "{}",
        output.stderr
    );
}

#[test]
fn a_signal_stops_a_run_that_waits_for_input() {
    let mut process = Running::ground(&[]);
    // More than a pipe holds, so the process is reading when this returns.
    process.child().stdin.as_mut().unwrap().write_all(&[b' '; 1 << 18]).unwrap();
    process.signal(Signal::INT);
    let (output, died_of) = process.finish();
    assert_eq!(
        (output.stderr.as_str(), died_of),
        ("error: grounding was interrupted\n\n", Some(Signal::INT))
    );
    assert_rejected(&output.stdout);
}

#[test]
fn a_second_signal_ends_a_run_that_cannot_stop() {
    let mut process = Running::ground(&["--threads=1"]).feed(ENDLESS_OUTPUT);
    process.read(1);
    let status = format!("/proc/{}/status", process.child().id());
    wait_until(|| std::fs::read_to_string(&status).unwrap().contains("(sleeping)"));
    process.signal(Signal::INT);
    // Signals that come together count as one. The result is the same, but less is tested.
    std::thread::sleep(Duration::from_millis(100));
    process.signal(Signal::TERM);
    process.wait();
    assert_eq!(process.finish().1, Some(Signal::TERM));
}
