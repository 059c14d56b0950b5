//! Theory atoms: their structure against gringo's, and clingo-dl on our output.

use std::process::Command;

use asp_ground::{Format, Options, Program};
use rayon::prelude::*;

use crate::support::{Answers, clingo_dl, formatted, gringo, ground, in_repository, python, run};

const THEORY: &str = "#theory test {
    term { + : 1, binary, left; - : 1, binary, left; * : 2, binary, left; ^ : 3, binary, right; - : 4, unary;
           ~ : 0, unary; ! : 2, unary; .. : 0, binary, left; <> : 1, binary, right; not : 5, unary };
    plain { };
    &a/0 : term, {<=, =, !=, >>}, term, any; &n/1 : term, any; &n/2 : plain, {=}, plain, any;
    &h/0 : term, head; &b/0 : term, {<}, plain, body; &d/0 : term, {=}, term, directive; &p/0 : plain, any
}.\n";

/// What a theory solver sees of an aspif program: one line for each answer set.
fn view(aspif: &str) -> String {
    let script = in_repository("tests/it/support/theory_view.py");
    run(Command::new(python()).arg("-E").arg(script), aspif).success()
}

/// Also through text output, which both grounders must read.
fn agree_with_gringo(programs: &[&str]) {
    let difference = |rules: &&str| {
        let source = format!("{THEORY}{rules}");
        let expected = view(&gringo(&[], &source).unwrap());
        let text = formatted(&source, Format::Text);
        let routes = [
            ("aspif", formatted(&source, Format::Aspif)),
            ("text, grounded by us", formatted(&text, Format::Aspif)),
            ("text, grounded by gringo", gringo(&[], &text).unwrap_or_else(|error| panic!("{text}{error}"))),
        ];
        let mut views = routes.into_iter().map(|(route, aspif)| (route, view(&aspif)));
        let (route, found) = views.find(|(_, found)| *found != expected)?;
        Some(format!("{rules}\nexpected:\n{expected}found in {route}:\n{found}{text}"))
    };
    let differences: Vec<String> = programs.par_iter().filter_map(difference).collect();
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn the_view_shows_structure_and_truth() {
    let aspif = formatted(&format!("{THEORY} {{ c }}. &a {{ 1+2*x : c; [] }} <= -3 :- c."), Format::Aspif);
    let expected = "c true:&a{<+(#1,*(#2,x))><List()>}<=-(#3)\nfalse:&a{<List()>}<=-(#3)\n";
    assert_eq!(view(&aspif), expected);
}

#[test]
fn terms() {
    agree_with_gringo(&[
        "&a { 1+2*3; 1*2+3; 1-2-3; 1^2^3; (1+2)*3; 1-(2-3); 1..2+3; 1<>2<>3; 1+2<>3; 1<>2+3; ((x)) }.",
        "&a { -1; - -1; -x^2; ~x+1; 1+ ~2+3; !x*y; !x^y; 1* -2; - ~x*y; not x; not not x+1; -(1,2); -f(x); -0 }.",
        "&a { (); (1,); (1,2); {}; {1}; {2,1,1}; []; [1,[x,{y}]]; f(); f(g(1+2),[]); 1,2,3; _x'; f(-1) }.",
        r#"&a { "s"; ""; "a \"b\" \\ \n é"; "+"; f("x"); #inf; #sup; 2147483647; 0x10 }."#,
        r#"v(-1; 0; -x; -f(-2,y); (); (1,); (1,-2); "s"; #inf; f(())). &a { X : v(X) }. &p { X : v(X) }."#,
        "v(-3; 2). &a { X+1; -X; f(X) } <= X*X :- v(X). &n(X,X+1) { X } = X :- v(X).",
        "#const k = 3. #const m = -2. #const s = f(k). &a { k; m; s; k(1); k+m } = k. &n(k+1) { [s] }.",
        "#const n = 2. &n(n) { n }.",
        "&n(1;2) { x }. &n(3..4) { y }. &n(a;b,c) { }. &n(-1) { }. &n(-f(1)) {}. &n((1,2)). &n(\"s\"). &n(|-5|).",
        "&n(1/0) { x }. v(0). &a { X : v(Y), X = 1/Y; 1 }. c :- &n(a+1) { }.",
    ]);
}

#[test]
fn elements_and_guards() {
    agree_with_gringo(&[
        "{ c; e }. f. &a { 1 : c; 1 : e; 2 : c, not e; 3 : f; 4 : not f; 5 : g; 6 : not g; 7 : not not c; 8; 8 : c }.",
        "{ c }. &a { : c }. &h { : }. &p { }. &n(1).",
        "{ q(1..3) }. &a { X,Y : q(X), q(Y), X < Y; X : q(X), not q(X+1); X : X = 4..5; 0 : q(1;2); 9 : q(_) }.",
        "{ -q(1..2) }. &a { X : -q(X); -X : not -q(X), X = 1..2 } >> x :- -q(1).",
        "{ q(1..2) }. &a { X+Y : q(Y) } != X :- q(X). &a { 0 : not q(_) }.",
        "&a { } <= 1. &a { } = 1. &a { } = (1,2). &a { } = {x}. &a { } >> -x+1. &a { } != \"s\".",
        "{ c }. &a { X : later(X) }. later(1) :- c. later(2).",
        "q(1). q(X+1) :- q(X), X < 3, &b { Y : q(Y) } < X.",
    ]);
}

#[test]
fn placement() {
    agree_with_gringo(&[
        "c :- &b { 1 }. e :- not &b { 1 }. f :- not not &b { 2 }.",
        "{ c }. &a { 1 } :- c. e :- &a { 1 }.",
        "{ c; e }. &h { 1; 2 } :- c. &h { 2; 1 } :- e. &h { 3 } :- c, not e.",
        "&a { 1 } :- c. c :- &a { 1 }. { c } :- e. { e }.",
        "v(1..2). :- &b { X }, &b { X+1 } < 2, v(X). { c(X) } :- not &a { X }, v(X).",
        "{ c(1..2) }. &d { X : c(X) } = 1. &d { }. &d { }.",
        "{ c(1..3) }. &h { 1 } :- #count { X : c(X) } >= 2, &b { 1 }.",
        "&h { 1 } :- never. c :- never, &b { 1 }. e.",
        "#show t : &b { 1 }. #show. :~ &b { 2 }. [0]",
        "v(1..2). c :- &b { 1 }, v(X). &h { 1 } :- v(X).",
    ]);
}

/// gringo loses the sign of the first, and drops the second atom whole.
#[test]
fn a_negated_tuple_and_an_undefined_condition_are_no_exceptions() {
    let source = format!("{THEORY}&a {{ X : X = -(1,2) }}. &h {{ 1; 2 : p(1/0) }}.");
    assert_eq!(view(&formatted(&source, Format::Aspif)), "true:&a{<-(Tuple(#1,#2))>} true:&h{<#1>}\n");
}

#[test]
fn misuse_is_a_located_error() {
    let cases = [
        ("&zz { }.", "`&zz/0` has no definition"),
        ("&a(1) { }.", "`&a/1` has no definition"),
        ("c :- &h { }.", "may only stand in a head"),
        ("&b { }.", "may only stand in a body"),
        ("c :- &d { }.", "must stand alone"),
        ("{ c }. &d { } :- c.", "must stand alone"),
        ("&a { } < 1.", "not defined with this guard"),
        ("&h { } = 1.", "not defined with this guard"),
        ("&a { 1 / 2 }.", "no binary operator `/`"),
        ("&a { *2 }.", "no unary operator `*`"),
        ("&p { -1 }.", "no unary operator `-`"),
        ("c :- &b { } < 1+1.", "no binary operator `+`"),
        ("&a { X }.", "unsafe"),
        ("&a { } = X.", "unsafe"),
        ("c(X) :- &n(X) { }.", "unsafe"),
        ("&a { X : not c(X) }.", "unsafe"),
        ("&a { _ }.", ""),
        ("#theory test { }.", "theory `test` is defined twice"),
        ("#theory u { t { }; t { } }.", "theory term `t` is defined twice"),
        ("#theory u { t { + : 1, unary; + : 2, unary } }.", "operator `+` is defined twice"),
        ("#theory u { t { }; &a/0 : t, any }.", "theory atom `a` is defined twice"),
        ("#theory u { &u/0 : t, any }. &u { 1 }.", "theory term `t` has no definition"),
    ];
    cases.par_iter().for_each(|(rules, message)| {
        let source = format!("{THEORY}{rules}");
        assert!(gringo(&[], &source).is_err(), "gringo accepts {rules}");
        let error = refusal(&source);
        assert!(error.starts_with("test.lp:8:") && error.contains(message), "{rules}\n{error}");
    });
}

#[test]
fn a_number_beyond_32_bits_is_refused() {
    let error = refusal(&format!("{THEORY}&a {{ X }} :- X = 2**31."));
    assert!(error.starts_with("test.lp:8:1: error: 2147483648 in a theory atom does not fit"), "{error}");
}

#[test]
fn a_deep_term_does_not_overflow_the_stack() {
    let rules = "l(0,nil). l(N+1,s(L)) :- l(N,L), N < 3000. &a { L } :- l(3000,L). #show.";
    let text = formatted(&format!("{THEORY}{rules}"), Format::Text);
    assert!(text.contains(&format!("&a{{{}nil{}}}", "s(".repeat(3000), ")".repeat(3000))));
}

fn refusal(source: &str) -> String {
    let mut program = Program::new();
    let result = program.add_source("test.lp", source).and_then(|()| program.evaluate(&Options::new()));
    result.expect_err(source).to_string()
}

/// The answer sets and assignments that the clingo-dl application finds for a source.
fn clingo_dl_application(source: &str) -> Answers {
    let output = run(Command::new(python()).args(["-E", "-m", "clingodl", "--models=0", "--outf=2"]), source);
    let report: serde_json::Value = serde_json::from_str(&output.stdout).expect(&output.stderr);
    assert_eq!(report["Models"]["More"], "no", "{}", output.stderr);
    let witnesses = report["Call"][0]["Witnesses"].as_array().into_iter().flatten();
    let terms = |witness: &serde_json::Value| serde_json::from_value::<Vec<String>>(witness["Value"].clone());
    witnesses.map(|witness| crate::support::Answer::new(terms(witness).unwrap(), [])).collect()
}

fn job_shop() -> (String, String) {
    let read = |path| std::fs::read_to_string(in_repository(path)).unwrap();
    (read("examples/difference-logic.lp"), read("examples/job-shop.lp"))
}

#[test]
fn clingo_dl_solves_our_text() {
    let (theory, rules) = job_shop();
    let expected = clingo_dl_application(&rules);
    assert!(expected.0.len() > 1 && expected.0[0].shown.iter().any(|term| term.starts_with("dl(")));
    assert_eq!(clingo_dl_application(&formatted(&(theory + &rules), Format::Text)), expected);
}

#[test]
fn the_propagator_of_clingo_dl_solves_our_aspif() {
    let (theory, rules) = job_shop();
    let expected = clingo_dl_application(&rules);
    let renamed = (theory + &rules).replace("&diff", "&__diff_h");
    assert_eq!(clingo_dl(&formatted(&renamed, Format::Aspif)), expected);
}

#[test]
fn clingo_dl_tells_heads_from_bodies_in_our_text() {
    let rules =
        "{ c }. &diff { 0-x } <= -2 :- c. e :- &diff { 0-x } <= -2. &diff { x-0 } <= 5. &diff { 0-x } <= 0.";
    let text = formatted(&(job_shop().0 + rules), Format::Text);
    assert_eq!(clingo_dl_application(&text), Answers::parse(["dl(x,0)", "e dl(x,2)", "c e dl(x,2)"]));
}

#[test]
fn a_dropped_instance_leaves_no_atom_behind() {
    agree_with_gringo(&[
        "p(1..3). a(X) :- p(X), &b { X }, X < #count { Y : p(Y) }.",
        "p(1..3). :- p(X), &b { X }, X < Y : p(Y), Y > 1.",
        "p(1..2). a(1). a(X) :- p(X), &b { X }. {a(X)} :- p(X), &b { X, 1 }. a(X); c :- p(X), &b { X, 2 }.",
        "p(1;x). a(X+1) :- p(X), &b { X }. a(1..X-1) :- p(X), &b { X, 1 }.",
        "p(1;x). :~ p(X), &b { X }. [X] #show X+1 : p(X), not &b { X, 1 }.",
        "p(1;x). a :- p(X), &b { X }, &n(X+1) { }. :- p(X), &b { X, 1 }, &n(X+2) { }.",
        "{ a : c } :- &b { }. #external d : &b { 1 }.",
        "a. 1 { a } :- &b { }.",
        // A guard in the place of the value would make `h` a fact, and let the constraint have an instance.
        "{ a; c }. h :- S = #sum { 2:a; 3:c }, S >= 0. :- not h, &b { }.",
        "{ a; c }. :- S = #sum { 2:a; 3:c }, S*S < 0, &b { }. :- S = #sum { 2:a; 3:c }, S+0 = 4, &b { 1 }.",
    ]);
}

#[test]
fn many_atoms_share_their_parts_and_their_helpers_keep_apart() {
    agree_with_gringo(&[
        r"{ c(0..1) }. &a { Y; Z : not not c(Y\2) } = W :- X = 1..400, Y = X\7, Z = X\5, W = X\3.",
    ]);
}

/// The size of each theory atom in an aspif program.
fn element_counts(aspif: &str) -> Vec<usize> {
    let atoms = aspif.lines().filter_map(|line| line.strip_prefix("9 5 ").or(line.strip_prefix("9 6 ")));
    let mut counts: Vec<usize> = atoms.map(|atom| atom.split(' ').nth(2).unwrap().parse().unwrap()).collect();
    counts.sort_unstable();
    counts
}

/// clingcon adds a term once for each element that holds.
#[test]
fn each_distinct_condition_is_one_element_under_every_strategy() {
    for rules in [
        "{ e(1..6,1..6) }. &a { A : e(A,B), e(B,C), e(C,D) }.",
        "{ e(1..6,1..6) }. &n(A) { x : e(A,B), e(A,C), B < C } :- A = 1..2.",
        "{ e(1..5,1..5) }. h :- &b { 1 : e(A,B), e(B,C), e(A,C) }.",
        "{ c(1..3) }. v(1..9). &a { x : c(X), v(Y), v(Z), X < Y, Y < Z }.",
        "{ c(1..2) }. v(1..3). &a { x : not not c(X), v(X), v(Y), X <= Y; x : not not c(1) }.",
    ] {
        let source = format!("{THEORY}{rules}");
        let expected = element_counts(&gringo(&[], &source).unwrap());
        assert!(!expected.is_empty());
        for strategy in ["auto", "standard", "decompose", "decouple"] {
            let aspif = ground(&["--strategy", strategy], &source).success();
            assert_eq!(element_counts(&aspif), expected, "{rules} under {strategy}");
        }
    }
}
