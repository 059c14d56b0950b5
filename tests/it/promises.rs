//! What worked in release 0.1.0 still does: its examples, its flags and its batch results.
//!
//! Nothing here or in `fixtures/release-0.1.0` may be changed to follow the product.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{
    Answers, ENDLESS, Output, Scratch, clasp, clingo, clingo_dl, ground, in_repository, python, run_example,
};

fn example(name: &str) -> String {
    let path = in_repository("tests/it/fixtures/release-0.1.0/examples").join(name);
    std::fs::read_to_string(path).unwrap()
}

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

#[test]
fn the_rust_examples_run() {
    let advisories = "a flaw in zlib affects: app, http, images, png\na flaw in tls affects: app, http\n";
    assert_eq!(run_example("released-datalog", &[]), advisories);
    assert!(run_example("released-backend", &[]).contains(r#""broken(6)" -> "lit(6)" [style=dashed];"#));
    let python = python();
    let board = run_example("released-solve", &[python.to_str().unwrap(), "-m", "clingo", "--mode=clasp"]);
    assert_eq!(board.lines().map(|row| row.matches('Q').count()).collect::<Vec<_>>(), [1; 8]);
}

#[test]
fn the_programs_have_their_answer_sets() {
    for (name, constants) in [
        ("colouring.lp", ""),
        ("hanoi.lp", "-c disks=3"),
        ("rivals.lp", "-c n=5"),
        ("seating.lp", "-c n=5"),
        ("triangle-free.lp", "-c n=5"),
    ] {
        let (source, constants) = (example(name), words(constants));
        let answers = clasp(&ground(&constants, &source).success());
        assert!(!answers.0.is_empty(), "{name}");
        assert_eq!(answers, clingo(&constants, &source), "{name}");
    }
    let source = (example("difference-logic.lp") + &example("job-shop.lp")).replace("&diff", "&__diff_h");
    assert!(!clingo_dl(&ground(&[], source).success()).0.is_empty());
}

const PROGRAM: &str = "#const n = 1. {p(1..n)}. -q. r :- none. #program extra. s :- p(1).";

fn with_flags(flags: &str) -> Output {
    ground(&words(flags), PROGRAM)
}

#[test]
fn flags_that_change_the_answers() {
    for (flags, answers) in [
        ("-c n=0", &["-q"][..]),
        ("--const n=0 -", &["-q"]),
        ("--show-preds p/1,-q/1", &["", "p(1)"]),
        ("--decouple-part extra", &["-q", "-q p(1) s"]),
    ] {
        assert_eq!(clasp(&with_flags(flags).success()), Answers::parse(answers.iter().copied()), "{flags}");
    }
}

#[test]
fn flags_that_keep_the_answers() {
    let mut lines = vec![
        "--threads 2 --time-limit 600.5 --memory-limit 1.5G --max-rules 100".to_owned(),
        "--threads=0 --time-limit=0 --memory-limit=0 --max-rules=0".into(),
        "--keep-facts --rewrite-minimize --single-shot --fast-exit -V --verbose=2 --mode=gringo".into(),
    ];
    for (flag, values) in [
        ("--strategy", "auto standard paper decompose decouple count chain"),
        ("--output", "intermediate aspif smodels"),
        ("--preserve-facts", "none body symtab all"),
        ("--output-debug", "none text translate all"),
        ("--warn", "none all atom-undefined file-included operation-undefined global-variable no-other"),
    ] {
        lines.extend(words(values).iter().map(|value| format!("{flag} {value}")));
    }
    // Solving takes far longer than grounding, and most outputs are equal.
    let outputs: BTreeSet<String> = lines.iter().map(|flags| with_flags(flags).success()).collect();
    for output in outputs {
        let answers = clasp(&output);
        assert_eq!(answers, Answers::parse(["-q", "-q p(1)"]), "{output}");
    }
}

#[test]
fn flags_that_print() {
    for (flags, expected) in [
        ("-t", "{p(1)}."),
        ("--text", "{p(1)}."),
        ("-o text", "{p(1)}."),
        ("--output=reify --reify-sccs", "atom_tuple(0)."),
        ("--output=reify --reify-steps", "atom_tuple(0,0)."),
        ("-h", "--batch"),
        ("--help", "--batch"),
        ("-v", "ground "),
        ("--version", "ground "),
        ("--man", ".TH ground"),
    ] {
        assert!(with_flags(flags).success().contains(expected), "{flags}");
    }
    for shell in words("bash zsh fish elvish powershell") {
        assert!(with_flags(&format!("--completions {shell}")).success().contains("show-preds"), "{shell}");
    }
    assert_eq!(with_flags("--check").success(), "");
}

#[test]
fn flags_for_messages() {
    assert_eq!(with_flags("-W none").stderr, "");
    for flags in ["--explain", "--explain=text", "--explain=json", "--profile", "--stats"] {
        let output = with_flags(&format!("-W none {flags}"));
        assert!(output.code == Some(0) && !output.stderr.is_empty(), "{flags}");
    }
    let [message] = &with_flags("-W no-other --message-format json").json_messages()[..] else {
        panic!("there is one message");
    };
    assert_has_keys(message, "severity category message location label help");
    assert_has_keys(&message["location"], "file line column end_line end_column");
    assert_eq!((&message["severity"], &message["category"]), (&"info".into(), &"atom-undefined".into()));
}

#[test]
fn limits_fail_with_code_one() {
    for flags in ["--time-limit 0.01", "--memory-limit 1M", "--max-rules 10"] {
        assert_eq!(ground(&words(flags), ENDLESS).code, Some(1), "{flags}");
    }
}

#[track_caller]
fn assert_has_keys(object: &Value, keys: &str) {
    for key in words(keys) {
        assert!(object.get(key).is_some(), "`{key}` is missing from {object}");
    }
}

/// That an old record is still read is tested with the rest of `--resume`.
#[test]
fn a_batch_writes_the_same_record_and_results() {
    let scratch = Scratch::with(&[("encoding.lp", ""), ("in/x.lp", "{ a }.")]);
    let batch = |flags: &str| {
        let line = scratch.ground(&words(&format!("encoding.lp --batch in --out-dir out {flags}"))).success();
        serde_json::from_str::<Value>(&line).unwrap()
    };
    let result = batch("-j 1 --shard 1/1");
    assert_has_keys(
        &result,
        "instance status output seconds ground_rules facts atoms bytes cause error messages",
    );
    assert_eq!((&result["status"], &result["output"]), (&"ok".into(), &"out/x.aspif".into()));
    assert_eq!(batch("--jobs 2 --resume")["status"], "skipped");

    let record: Value = serde_json::from_str(&scratch.read("out/.ground/x.aspif.json")).unwrap();
    let released: Value = serde_json::from_str(include_str!("fixtures/release-0.1.0/x.aspif.json")).unwrap();
    for (key, value) in released.as_object().unwrap() {
        // The fingerprint covers the version of `ground`.
        assert_eq!(&record[key] == value, key != "fingerprint", "{key} in {record}");
    }
}
