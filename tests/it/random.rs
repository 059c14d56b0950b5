//! Short seeded runs of `tools/random-programs`, and proof that it notices a wrong grounder.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{GROUND, Output, in_repository, python, run};

/// The script of a grounder without a fault.
const REAL: &str = r#""$GROUND" "$@""#;

#[test]
fn core_programs() {
    agrees_with_clingo("--profile core --count 800 --strategy all");
}

#[test]
fn language_programs() {
    agrees_with_clingo("--profile language --count 1000 --strategy all");
}

#[test]
fn dense_programs() {
    agrees_with_clingo("--profile dense --count 500 --strategy all --require-method-share 0.3");
}

#[test]
fn rewrite_programs() {
    agrees_with_clingo("--profile rewrites --count 500 --strategy all --require-method-share 0.2");
}

#[test]
fn midsize_programs() {
    agrees_with_clingo("--profile midsize --count 60 --require-rewritten-share 0.34");
}

#[test]
fn midsize_programs_in_miniature() {
    agrees_with_clingo("--profile miniature --count 250 --strategy all --require-method-share 0.3");
}

#[test]
fn aggregate_programs() {
    agrees_with_clingo(
        "--profile aggregates --count 400 --strategy auto,eager,decompose,chain --require-method-share 0.15 \
         --require-rewritten-share 0.25 --explained 400",
    );
}

#[test]
fn translated_constructs_propagate_as_much_as_gringos() {
    agrees_with_clingo("--profile constructs --count 400 --strategy standard,auto,eager --propagation");
    // Program 17 of `language` has a known loss: a bounded choice under `not` gets no helper, for clasp's sake.
    agrees_with_clingo("--profile small --start 18 --count 500 --strategy standard --propagation");
}

#[test]
fn rewrites_leave_nothing_to_guess() {
    agrees_with_clingo("--profile rewrites --count 150 --strategy decompose,count,chain,eager --propagation");
}

#[test]
fn weaker_propagation_is_found() {
    let report = rejected(REAL, "--profile dense --strategy decouple --propagation --no-shrink");
    assert!(report.contains("weaker propagation"), "{report}");
}

#[test]
fn programs_with_hidden_predicates() {
    agrees_with_clingo(
        "--profile hidden --count 600 --explained 600 --strategy auto,eager --require-method-share 0.1",
    );
}

#[test]
fn cycles_through_rewritten_rules() {
    agrees_with_clingo("--profile cycles --count 800 --strategy all --require-method-share 0.02");
}

#[test]
fn cycles_closed_by_aspif() {
    agrees_with_clingo("--profile aspif --count 400 --strategy all --require-method-share 0.02");
}

#[test]
fn externals_theory_atoms_and_levels_of_cost() {
    agrees_with_clingo("--profile heads --count 500 --strategy all --require-method-share 0.02");
}

#[test]
fn wide_weights_and_fragile_terms() {
    agrees_with_clingo("--profile numbers --count 300 --strategy all --require-method-share 0.02");
}

#[test]
fn programs_padded_to_the_default_thresholds() {
    agrees_with_clingo(
        "--profile padded --count 25 --require-of-auto decompose=1,count=1,chain=1,restricted=1",
    );
}

#[test]
fn text_output_parses_again() {
    agrees_with_clingo("--profile language --count 400 --via text");
}

#[test]
fn a_wrong_answer_is_found_and_shrunk() {
    let report = rejected(r#"sed 's/!=/=/' | "$GROUND" "$@""#, "--profile rewrites");
    assert!(report.contains("different answer sets"), "{report}");
    let shrunk: Vec<&str> = report.lines().filter(|line| line.starts_with("  | ")).collect();
    assert!(shrunk.len() <= 5 && shrunk.iter().any(|line| line.contains("!=")), "{report}");
}

#[test]
fn faults_of_every_kind_are_found() {
    let faults = [
        // Repeats every answer set.
        (r#""$GROUND" "$@" | awk '1; NR == 1 { print "1 1 1 9999 0 0" }'"#, "different answer sets"),
        // Drops minimize, external, edge and projection statements.
        (r#""$GROUND" "$@" | sed '/^2 /d'"#, "different answer sets"),
        (r#""$GROUND" "$@" | sed '/^5 /d'"#, "different answer sets"),
        (r#""$GROUND" "$@" | sed '/^8 /d'"#, "different answer sets"),
        (r#""$GROUND" "$@" | sed '/^3 /d'"#, "different projections"),
        ("echo 'asp 1 0 0'", "unreadable output"),
        ("echo '-:1:1: error: no' >&2; exit 1", "wrongly refused"),
        ("exit 101", "crash"),
    ];
    for (script, problem) in faults {
        let report = rejected(script, "--profile language --no-shrink");
        assert!(report.contains(problem), "{script}\n{report}");
    }
}

#[test]
fn accepting_an_unsafe_program_is_found() {
    let report = rejected(r#""$GROUND" "$@" || "$GROUND" </dev/null"#, "--profile core --no-shrink");
    assert!(report.contains("wrongly accepted"), "{report}");
}

#[test]
fn a_method_that_is_never_used_is_found() {
    let options = "--profile dense --count 10 --strategy decouple --require-method-share 0.1";
    let report = rejected(r#""$GROUND" --strategy=standard --explain=json"#, options);
    assert!(report.contains("decouple was used on too few programs"), "{report}");
}

#[test]
fn a_default_strategy_that_rewrites_nothing_is_found() {
    let options = "--profile midsize --count 3 --require-rewritten-share 0.1";
    let report = rejected(r#""$GROUND" --strategy=standard --explain=json"#, options);
    assert!(report.contains("auto rewrote too few programs"), "{report}");
}

#[test]
fn a_rewrite_that_the_default_strategy_never_uses_is_found() {
    let report = rejected(REAL, "--profile dense --count 5 --require-of-auto chain=1");
    assert!(report.contains("auto used chain on too few programs: 0"), "{report}");
}

#[test]
fn a_wrong_answer_in_a_batch_is_found() {
    let script = r#""$GROUND" "$@" && for word; do
        if [[ $word = --out-dir=* ]]; then sed -i '/^2 /d' "${word#*=}"/*.aspif; fi
    done"#;
    let report = rejected(script, "--profile aggregates --count 100 --explained 0 --no-shrink");
    assert!(report.contains("different answer sets"), "{report}");
}

#[test]
fn passing_a_cap_fails_the_run() {
    // One program each, on which no answer sets are compared.
    let programs = [
        ("skipped", "--profile hidden --start 18"),
        ("excused", "--profile language --start 323"),
        ("refused", "--profile core --start 18"),
    ];
    for (cause, program) in programs {
        agrees_with_clingo(&format!("{program} --count 1 --max-{cause}-share 1"));
        let report = rejected(REAL, &format!("{program} --count 1 --max-{cause}-share 0"));
        assert!(report.contains(&format!("too many programs were {cause}: 1,")), "{report}");
    }
}

fn agrees_with_clingo(options: &str) {
    println!("{}", random_programs(GROUND, options).success());
}

/// The report on a grounder that is the shell script `script`, in which `$GROUND` is the real one.
fn rejected(script: &str, options: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let grounder = folder.path().join("grounder");
    fs::write(&grounder, format!("#!/usr/bin/env bash\nset -o pipefail\n{script}\n")).unwrap();
    fs::set_permissions(&grounder, fs::Permissions::from_mode(0o755)).unwrap();

    // Most scripts only work on one program at a time.
    let options = format!("--max-failures 1 --explained 1000 {options}");
    let output = random_programs(grounder.to_str().unwrap(), &options);
    assert_eq!(output.code, Some(1), "{script}\n{}{}", output.stdout, output.stderr);
    output.stdout
}

fn random_programs(grounder: &str, options: &str) -> Output {
    let mut command = Command::new(python());
    command.args(["-m", "random_programs", "--grounder", grounder]).args(options.split(' '));
    run(command.env("PYTHONPATH", in_repository("tools")).env("GROUND", GROUND), "")
}
