//! The options of a single run, and what it shows on a terminal.

use std::collections::BTreeSet;

use insta::assert_snapshot;
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::{Answers, ENDLESS, Scratch, Terminal, clasp, ground};

const TRIANGLES: &str = "\
node(1..6).
{ edge(X,Y) } :- node(X), node(Y), X < Y.
:- edge(X,Y), edge(Y,Z), edge(X,Z).
";

#[test]
fn reads_files_and_standard_input() {
    let scratch = Scratch::with(&[("a.lp", "a."), ("b.lp", "b :- a.")]);
    let answers = |args| clasp(&crate::support::run(&mut scratch.command(args), "c.").success());
    assert_eq!(answers(&[]), Answers::parse(["c"]));
    assert_eq!(answers(&["a.lp", "b.lp"]), Answers::parse(["a b"]));
    assert_eq!(answers(&["a.lp", "-", "b.lp", "-"]), Answers::parse(["a b c"]));
}

#[test]
fn an_unsatisfiable_program_is_no_error() {
    assert_eq!(clasp(&ground(&[], "a. :- a.").success()), Answers::parse([]));
}

#[test]
fn constants_take_every_spelling() {
    let args = ["-c", "a=1", "-cb=2", "--const=c=f(x)", "--const", "d=-4"];
    let aspif = ground(&args, "#const a = 9. p(a,b,c,d).").success();
    assert_eq!(clasp(&aspif), Answers::parse(["p(1,2,f(x),-4)"]));
}

#[test]
fn shows_the_named_predicates() {
    let aspif = ground(&["--show-preds", "-q/1,p/1"], "p(1). p(1,2). q(2). -q(3).").success();
    assert_eq!(clasp(&aspif), Answers::parse(["p(1) -q(3)"]));
}

#[test]
fn chooses_the_format() {
    let output = |args: &[&str]| ground(args, "{c}. a :- c. a :- b. b :- a.").success();
    assert!(output(&[]).starts_with("asp 1 0 0\n"));
    assert_eq!(output(&["-o", "intermediate"]), output(&[]));
    assert!(output(&["-t"]).contains("{c}.\n"));
    assert_eq!(output(&["--output=text"]), output(&["--text"]));
    assert_eq!(output(&["--output=TEXT"]), output(&["--tex"]));
    assert_eq!(output(&["--help=2"]), output(&["--help"]));
    assert!(output(&["--output", "smodels"]).contains("\nB+\n"));
    assert!(output(&["-o", "reify"]).contains("atom_tuple(0).") && !output(&["-oreify"]).contains("scc("));
    assert!(output(&["-o", "reify", "--reify-sccs"]).contains("scc("));
    assert!(output(&["-o", "reify", "--reify-steps"]).contains("atom_tuple(0,0)."));
}

#[test]
fn options_without_effect_change_nothing() {
    let args = "--preserve-facts=none --output-debug TEXT --single-shot \
                --fast -V -V0 -V10 --verbose=3 --verbose=umax -Wno-variable-unbounded -q -q1,0 --quiet=2 --outf=1 \
                --no-enable-python --mode=gringo --time-limit=0 --threads 3";
    let output = ground(&args.split(' ').collect::<Vec<_>>(), TRIANGLES);
    assert_eq!(output.stderr, "");
    assert_eq!(output.success(), ground(&[], TRIANGLES).success());
}

#[test]
fn a_usage_error_exits_with_one() {
    let cases = "--nonsense --preserve-facts=some --output-debug=x --mode=clingo --verbose=x --output=out.aspif \
                 -Wundefined --strategy=best --threads=-1 --time-limit=soon --memory-limit=2X --max-rules=1.5 \
                 --show-preds=p --show-preds=P/1 --explain=xml --resume --batch=x --out-dir=x";
    for argument in cases.split(' ') {
        let output = ground(&[argument], "a.");
        assert_eq!(output.code, Some(1), "{argument}");
        assert!(output.stderr.starts_with("error: "), "{argument}: {}", output.stderr);
    }
}

#[test]
fn describes_itself() {
    assert_eq!(ground(&["-v"], "").success(), format!("ground {}\n", env!("CARGO_PKG_VERSION")));
    assert_snapshot!("help", ground(&["--help"], "").success());
    assert!(ground(&["--man"], "").success().contains(".TH ground 1"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(ground(&["--completions", shell], "").success().contains("memory-limit"), "{shell}");
    }
}

#[test]
fn the_manual_names_every_option() {
    let manual = std::fs::read_to_string(crate::support::in_repository("docs/command-line.md")).unwrap();
    let help = ground(&["--help"], "").success();
    let words = help.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
    let missing: BTreeSet<_> =
        words.filter(|word| word.starts_with("--") && !manual.contains(word)).collect();
    assert_eq!(missing, BTreeSet::new());
}

#[test]
fn check_neither_grounds_nor_writes() {
    let output = ground(&["--check"], format!("{ENDLESS} a :- b."));
    assert!(output.stderr.contains("info: predicate `b/0`"));
    assert_eq!(output.success(), "");
    let output = ground(&["--check"], "p(X).");
    assert_eq!((output.code, output.stdout.as_str()), (Some(1), ""));
}

#[test]
fn reports_do_not_change_the_output() {
    let reported = ground(&["--explain", "--profile", "--stats"], TRIANGLES).success();
    assert_eq!(reported, ground(&[], TRIANGLES).success());
}

#[test]
fn explains_each_rule_in_words() {
    assert_snapshot!(ground(&["--explain", "--strategy=paper"], TRIANGLES).stderr);
}

#[test]
fn explains_each_rule_as_json() {
    let rules = ground(&["--explain=json", "--strategy=decouple"], TRIANGLES).json_messages();
    let lines: Vec<&Value> = rules.iter().map(|rule| &rule["location"]["line"]).collect();
    assert_eq!(lines, [1, 2, 3]);
    assert_eq!((&rules[1]["methods"], &rules[1]["ground_rules"]), (&json!(["standard"]), &json!(15)));
    assert_eq!(rules[2]["methods"], json!(["decouple"]));
    let decision = &rules[2]["decisions"][0];
    assert_eq!([&decision["variables"], &decision["arity"], &decision["bag_size"]], [3, 2, 3]);
}

#[test]
fn decouples_the_named_part() {
    let program = TRIANGLES.replace(":- edge", "#program rules. :- edge");
    let rules = ground(&["--explain=json", "--decouple-part", "rules"], program).json_messages();
    assert_eq!(rules[2]["methods"], json!(["decouple"]));
}

#[test]
fn the_profile_ranks_by_time_and_keeps_the_largest_rules() {
    let cheap: String = (0..50).map(|number| format!("{{ a{number} }}.\n")).collect();
    let args = ["--profile", "--strategy=standard"];
    let table = ground(&args, cheap.clone() + TRIANGLES).stderr;
    assert!(table.contains(" 20           20            0  <stdin>:53:1\n"), "{table}");
    assert!(table.contains("join order: edge(") && table.contains(" cheaper rules\n"), "{table}");

    let report = ground(&[&args[..], &["--message-format=json"]].concat(), cheap + TRIANGLES).json_messages();
    let rules = report[0]["profile"].as_array().unwrap();
    assert_eq!(rules.len(), 53);
    assert!(rules.iter().rev().map(|rule| rule["seconds"].as_f64().unwrap()).is_sorted());
}

#[test]
fn stats_give_the_totals() {
    let table = ground(&["--stats", "--strategy=standard"], TRIANGLES).stderr;
    insta::with_settings!({ filters => [(r" +[\d.]+ (s|B|KiB|MiB)\n", " [varies]\n")] }, {
        assert_snapshot!(table);
    });
    let report =
        ground(&["--stats", "--strategy=standard", "--message-format=json"], TRIANGLES).json_messages();
    assert_eq!(["ground_rules", "facts", "atoms"].map(|key| &report[0]["stats"][key]), [35, 6, 15]);
}

#[test]
fn colours_only_a_terminal_that_wants_it() {
    let scratch = Scratch::with(&[("bad.lp", "p(X).")]);
    let plain = scratch.ground(&["bad.lp"]).stderr;
    assert!(!plain.contains('\x1b'));
    assert!(Terminal::run(scratch.command(&["bad.lp"]), &[]).finish().contains("\x1b[91merror:"));
    assert_eq!(Terminal::run(scratch.command(&["bad.lp"]), &[("NO_COLOR", "1")]).finish(), plain);
}

#[test]
fn a_terminal_gets_progress_and_on_ctrl_c_the_profile() {
    let scratch = Scratch::with(&[("slow.lp", crate::support::BARREN_JOIN)]);
    let mut terminal = Terminal::run(scratch.command(&["slow.lp", "--time-limit=100"]), &[("NO_COLOR", "1")]);
    let shown = terminal.wait_for("MiB, at slow.lp:2:1  :- n(A)");
    assert!(shown.contains(" s, 1,000 rules, "), "{shown}");
    terminal.process.signal(Signal::INT);
    let shown = terminal.finish();
    let (_, after_progress) = shown.rsplit_once("\x1b[2K").expect("the progress line is erased");
    assert!(after_progress.starts_with("slow.lp:2:1: error: grounding was interrupted\n"), "{shown}");
    assert!(after_progress.contains("source rule\n") && after_progress.contains("join order: n("), "{shown}");
}

#[test]
fn decoupling_a_part_that_does_not_exist_gets_a_warning() {
    let output = ground(&["--decouple-part", "rules"], "a.");
    assert!(output.stderr.contains("warning: there is no program part `rules`"), "{}", output.stderr);
}
