//! Other programs start `ground` as they would start gringo.

use std::process::Command;

use rustix::process::Signal;

use crate::support::{GROUND, Running, Scratch, ground, python, run};

/// The newest editor needs a library that the installed viewer cannot live with.
const PACKAGES: &str = "\
package: editor\nversion: 1\ndepends: library = 1\n
package: editor\nversion: 2\ndepends: library = 2\n
package: library\nversion: 1\nconflicts: library\n
package: library\nversion: 2\nconflicts: library\n
package: viewer\nversion: 1\nconflicts: library = 2\ninstalled: true\n
package: game\nversion: 1\n
request: an editor\ninstall: editor\n";

#[test]
fn aspcud_solves_a_package_problem() {
    let scratch = Scratch::with(&[("problem.cudf", PACKAGES)]);
    let (problem, solution) = (scratch.path("problem.cudf"), scratch.path("solution.cudf"));
    run(Command::new("aspcud").args(["-G", GROUND]).args([problem, solution]).arg("paranoid"), "").success();
    let solution = scratch.read("solution.cudf");
    let values = |key| solution.lines().filter_map(move |line| line.strip_prefix(key));
    let mut installed: Vec<_> = values("package: ").zip(values("version: ")).collect();
    installed.sort_unstable();
    assert_eq!(installed, [("editor", "1"), ("library", "1"), ("viewer", "1")]);
}

#[test]
fn files_are_read_in_order_however_they_are_named() {
    let scratch =
        Scratch::with(&[("1", "p(1)."), ("2", "p(2)."), ("3", "p(3)."), ("4", "p(4)."), ("-V5", "p(5).")]);
    let output = scratch.ground(&["--text", "-f1", "2", "--file=3", "-f", "4", "--", "-V5"]).success();
    assert_eq!(output, "p(1).\np(2).\np(3).\np(4).\np(5).\n");
    assert_eq!(ground(&["--text", "-f-"], "a.").success(), "a.\n");
}

#[test]
fn the_last_format_counts() {
    assert_eq!(ground(&["-o", "smodels", "-t"], "a.").success(), "a.\n");
    assert!(ground(&["-t", "-ointermediate"], "a.").success().starts_with("asp 1 0 0"));
}

#[test]
fn every_option_that_gringo_lists_is_known() {
    let help = run(Command::new(python()).args(["-m", "clingo", "--mode=gringo", "--help=3"]), "").success();
    let (_, listed) = help.split_once("Gringo Options:").unwrap();
    let (listed, _) = listed.split_once("usage:").unwrap();
    let names: Vec<&str> = (listed.lines().filter_map(|line| line.strip_prefix("  --")))
        .filter_map(|line| line.trim_start_matches("[no-]").split(['[', '=', ',', ' ']).next())
        .collect();
    assert!(names.len() > 25, "{listed}");
    for name in names {
        let messages = ground(&[&format!("--{name}")], "a.").stderr;
        assert!(messages.is_empty() || messages.contains("a value is required"), "{name}: {messages}");
    }
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    let script = "trap '' INT; exec \"$0\"";
    let mut process =
        Running::piped(Command::new("sh").args(["-c", script, GROUND])).feed("{ p(1..300000) }.");
    // The output is more than a pipe holds, so the run cannot have ended.
    process.read(1);
    process.signal(Signal::INT);
    let status = std::fs::read_to_string(format!("/proc/{}/status", process.child().id())).unwrap();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:\t")).unwrap();
    assert_ne!(u64::from_str_radix(ignored, 16).unwrap() & 1 << (Signal::INT.as_raw() - 1), 0);
    assert!(process.finish().0.success().ends_with("\n0\n"));
}
