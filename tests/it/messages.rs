//! What the command says about the usual slips, and which messages it lets through.

use insta::assert_snapshot;
use serde_json::json;

use crate::support::{ENDLESS, Running, Scratch, ground};

/// Makes a snapshot test of the messages about each program, which must exit with the given code.
macro_rules! snapshots {
    ($($name:ident, $code:literal: $program:expr;)*) => {$(
        #[test]
        fn $name() {
            let output = Scratch::with(&[("plan.lp", &$program)]).ground(&["plan.lp"]);
            assert_eq!(output.code, Some($code), "{}", output.stderr);
            insta::with_settings!({ omit_expression => true }, { assert_snapshot!(output.stderr) });
        }
    )*};
}

snapshots! {
    missing_dot, 1: "time(1..3)\nbusy(T) :- time(T).\n";
    unsafe_under_negation, 1: "idle(1).\nbusy(T) :- not idle(T).\n";
    unsafe_for_other_reasons, 1: "n(1).\nbelow(X) :- n(Y), X < Y.\nroot(X) :- n(X*X).\n:- #count { Z : n(Y) } > 1.\n";
    comma_swallowed_by_a_condition, 1: "task(1). day(1). done(1,1).\nfree(D) :- done(T,D) : task(T), day(D).\n";
    decimal_number, 1: "price(tea,3.5).\n";
    capital_for_a_constant, 1: "colour(Red).\n";
    capital_for_a_predicate, 1: "Person(ann).\n";
    typographic_quotes, 1: "name(“Ann”).\n";
    misspelt_predicate, 0: "edge(1,2).\nsource(X) :- egde(X,_).\n";
    wrong_arity, 0: "edge(1,2).\nsource(X) :- edge(X).\n";
    undefined_operation, 0: "total(6). parts(0).\nshare(T/P) :- total(T), parts(P).\n";
    overflow, 1: "power(1).\npower(P*1000) :- power(P).\n";
    weight_beyond_32_bits, 1: "{ buy }.\n:~ buy. [3000000000]\n";
    sum_beyond_32_bits, 1: "{ a; b; c }.\n:- #sum { 2000000001 : a; 2000000003 : b; 2000000009 : c } > 4000000005.\n";
    caret_after_tabs_and_wide_letters, 1: "\tname(\"日本\",\tX).\n";
    place_over_several_lines, 1: format!("{}{{ buy }}.\n:~ buy.\n   [3000000000]\n", "\n".repeat(98));
    window_on_a_long_line, 1: format!("{0}b(X). {0}", "a(\"é\"). ".repeat(50_000));
}

#[test]
fn reports_errors_in_all_files() {
    let scratch = Scratch::with(&[("a.lp", "p(1.\nq(2).\nr(,).\n"), ("b.lp", "s :- t u.\n")]);
    assert_snapshot!(scratch.ground(&["-c", "n=", "a.lp", "missing.lp", "b.lp"]).stderr);
}

#[test]
fn json_has_one_message_on_each_line() {
    let messages = ground(&["--message-format=json"], "p(\"\\\"é\\n\" + 1).").json_messages();
    let expected = json!({
        "severity": "info",
        "category": "operation-undefined",
        "message": "`\"\\\"é\\n\"+1` is undefined",
        "location": { "file": "<stdin>", "line": 1, "column": 3, "end_line": 1, "end_column": 14 },
        "label": messages[0]["label"].as_str().unwrap(),
        "help": messages[0]["help"],
    });
    assert_eq!(messages, [expected]);
    let messages = ground(&["--message-format=json", "missing.lp"], "").json_messages();
    assert_eq!((&messages[0]["severity"], &messages[0]["location"]), (&json!("error"), &json!(null)));
}

#[test]
fn switches_turn_classes_on_and_off() {
    let program = "a :- b. p(1/0). :- #count { X } = 2, X = 1. #program later. c.";
    let scratch = Scratch::with(&[("a.lp", program)]);
    let classes = |switches: &[&str]| {
        let output = scratch.ground(&[&["a.lp", "a.lp", "--message-format=json"], switches].concat());
        let mut classes: Vec<String> = output
            .json_messages()
            .iter()
            .map(|message| message["category"].as_str().unwrap().into())
            .collect();
        classes.sort();
        classes
    };
    let all = ["atom-undefined", "file-included", "global-variable", "operation-undefined", "other"];
    assert_eq!(classes(&[]), all);
    assert_eq!(classes(&["-Wnone", "--warn=all"]), all);
    for class in all {
        assert_eq!(classes(&["-W", "none", "-W", class]), [class]);
        let others: Vec<_> = all.into_iter().filter(|&other| other != class).collect();
        assert_eq!(classes(&[&format!("-Wno-{class}")]), others);
    }
    assert!(ground(&["-Wnone"], "p(X).").stderr.contains("error:"));
}

/// Rules that each draw an info, and that are grounded before any rule with `z` in its body.
fn noisy(count: usize) -> String {
    let rules: String = (0..count).map(|number| format!("z :- zero(X), {number}/X = 1.\n")).collect();
    rules + "zero(0). { z }.\n"
}

#[test]
fn stops_after_twenty_messages() {
    let errors = ground(&[], "p(X).\n".repeat(30)).stderr;
    assert_eq!(errors.matches(": error: ").count(), 20);
    let infos = ground(&[], noisy(30)).stderr;
    assert_eq!(infos.matches(": info: ").count(), 20);
    assert_eq!(infos.matches("note: further warnings and infos are not shown").count(), 1);
}

#[test]
fn infos_do_not_hide_an_error() {
    let output = ground(&[], noisy(30) + ":~ z. [3000000000]");
    assert_eq!(
        (output.stderr.matches(": info: ").count(), output.stderr.matches(": error: ").count()),
        (20, 1)
    );
}

#[test]
fn infos_do_not_hide_that_answers_may_repeat() {
    let recursive = "{ e(1..3,1..3) } :- z. r(1,2). r(X,X) :- r(X,Y), e(Y,Z), e(Z,X).";
    let output = ground(&["--strategy=decouple"], noisy(150) + recursive);
    assert!(output.may_repeat_answers(), "{}", output.stderr);
    assert!(!ground(&["--strategy=standard", "--explain"], noisy(150) + recursive).may_repeat_answers());
}

#[test]
fn static_infos_come_before_the_grounding() {
    let mut process = Running::ground(&["--memory-limit=2G"]).feed(&format!("a :- b. {ENDLESS}"));
    let mut start = [0; 18];
    std::io::Read::read_exact(process.child().stderr.as_mut().unwrap(), &mut start).unwrap();
    assert_eq!(&start, b"<stdin>:1:6: info:");
    assert!(process.child().try_wait().unwrap().is_none());
}
