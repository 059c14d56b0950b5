//! Runs everything in `examples/`. The files for clingo-dl are run by the tests of theory atoms.

use crate::support::{Answers, clasp, clasp_with, clingo, ground, python, run_example};

#[test]
fn solve_reads_the_answer_back() {
    let python = python();
    let board = run_example("solve", &[python.to_str().unwrap(), "-E", "-m", "clingo", "--mode=clasp"]);
    let column = |line: &str| line.split(' ').position(|square| square == "Q").unwrap() as i32;
    let queens: Vec<(i32, i32)> = (0..).zip(board.lines().map(column)).collect();
    assert_eq!((queens.len(), board.matches('Q').count()), (8, 8), "{board}");
    for (index, (row, column)) in queens.iter().enumerate() {
        let attacks = |(r, c): &(i32, i32)| c == column || (r - row).abs() == (c - column).abs();
        assert!(!queens[..index].iter().any(attacks), "{board}");
    }
}

#[test]
fn datalog_finds_what_an_advisory_affects() {
    let expected = "a flaw in zlib affects: app, http, images, png\na flaw in tls affects: app, http\n";
    assert_eq!(run_example("datalog", &[]), expected);
}

#[test]
fn backend_draws_the_dependencies() {
    let graph = run_example("backend", &[]);
    assert!(graph.starts_with("digraph {\n") && graph.ends_with("}\n"), "{graph}");
    assert!(graph.contains(r#""lit(3)" -> "lit(6)";"#), "{graph}");
    assert!(graph.contains(r#""broken(6)" -> "lit(6)" [style=dashed];"#), "{graph}");
}

/// All answer sets, which must be clingo's.
fn answers(arguments: &[&str]) -> Answers {
    let found = clasp(&ground(arguments, "").success());
    assert_eq!(found, clingo(arguments, ""), "{arguments:?}");
    found
}

fn size(arguments: &[&str]) -> usize {
    ground(arguments, "").success().lines().count()
}

#[test]
fn colouring() {
    assert_eq!(answers(&["examples/colouring.lp"]).0.len(), 6);
}

#[test]
fn triangle_free() {
    assert!(!answers(&["examples/triangle-free.lp", "-c", "n=5"]).0.is_empty());
    let triangles = 400 * 399 * 398 / 6;
    assert!(size(&["examples/triangle-free.lp", "-c", "n=400"]) < triangles / 5);
}

#[test]
fn seating() {
    assert!(!answers(&["examples/seating.lp", "-c", "n=5"]).0.is_empty());
    assert!(size(&["examples/seating.lp"]) < 200 * 200 * 10, "it is quadratic in the 200 guests");
}

#[test]
fn hanoi() {
    let plans = clasp_with(&[], &ground(&["examples/hanoi.lp"], "").success());
    assert_eq!(plans.iter().map(|plan| plan.shown.len()).collect::<Vec<_>>(), [15]);
    assert!(answers(&["examples/hanoi.lp", "-c", "steps=14"]).0.is_empty());
}

#[test]
fn planner_grows_its_horizon_to_the_shortest_plan() {
    let python = python();
    let plan = run_example("planner", &[python.to_str().unwrap(), "-E", "-m", "clingo", "--mode=clasp"]);
    assert!(plan.starts_with("6 steps: ") && plan.contains("do(fill(large),1)"), "{plan}");
}

#[test]
fn jugs() {
    let steps = crate::support::clasp_steps(&ground(&["examples/jugs.lp", "-c", "imax=7"], "").success());
    assert_eq!(steps.iter().map(|answers| answers.0.len()).collect::<Vec<_>>(), [0, 0, 0, 0, 0, 0, 1]);
}
