//! What aggregates and conditional literals cost. Their meaning is checked by the suite and by random programs.

use asp_ground::{ErrorKind, Format, Options, Program, Statistics};

fn program(text: &str) -> Program {
    let mut program = Program::new();
    program.add_source("aggregates.lp", text).unwrap();
    program
}

fn written(text: &str, options: &Options) -> (Vec<u8>, Statistics) {
    let mut out = Vec::new();
    let statistics = program(text).write(Format::Aspif, &mut out, options).unwrap().statistics().clone();
    (out, statistics)
}

fn bytes(text: &str) -> usize {
    written(text, &Options::new()).0.len()
}

/// How many facts `name/1` has, and how many matches it took to find them.
fn facts_and_matches(text: &str, name: &str) -> (usize, u64) {
    let grounding = program(text).evaluate(&Options::new()).unwrap();
    (grounding.facts(name, 1).count(), grounding.statistics().matches)
}

#[test]
fn the_rule_limit_holds_inside_one_aggregate() {
    let rules = [
        "s(S) :- S = #sum { X*X : p(X) }.",
        "s(S) :- S = #sum { 2**(X/5),X : p(X) }.",
        "s(K,S) :- K = 1..300, S = #count { X,Y : p(X), p(Y), X+Y < K*K }.",
        "s :- #count { X,Y : p(X), p(Y) } > 7.",
        "s(M) :- M = #max { (X,Y) : p(X), p(Y) }.",
        "s :- p(X+Y) : p(X), p(Y), p(X*Y/99).",
        "s(X,Y) : p(X), p(Y), X < 5.",
        "p(S) :- S = #sum { 2**X : p(X), X < 30 }.",
    ];
    for rule in rules {
        let options = Options::new().max_rules(1_000);
        let error = program(&format!("{{ p(1..120) }}. {rule}")).evaluate(&options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::RuleLimit, "{rule}");
        let written = error.statistics().unwrap().ground_rules;
        assert!(written < 2_500, "{written} rules for {rule}");
    }
}

#[test]
fn the_memory_limit_holds_while_sums_are_listed() {
    let text = "{ p(1..50) }. s(S) :- S = #sum { 2**X : p(X) }.";
    let error = program(text).evaluate(&Options::new().memory_limit(1 << 20)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::MemoryLimit);
}

#[test]
fn large_groups_give_the_same_bytes_however_they_are_written() {
    let text = "{ p(1..45) }. s(K,S) :- K = 1..45, S = #sum { X : p(X), X < K*K \\ 47 }.";
    let (alone, statistics) = written(text, &Options::new().threads(1));
    assert_eq!(written(text, &Options::new().threads(3)).0, alone);
    assert_eq!(written(text, &Options::new().max_rules(statistics.ground_rules + statistics.facts)).0, alone);
}

#[test]
fn a_recursive_aggregate_meets_each_element_once() {
    const SIZE: usize = 2_000;
    let steps = [
        "r(K+1) :- v(K), #count { X : r(X) } >= K.",
        "r(K+1) :- v(K), #sum+ { 2,X : r(X) } > 2*K-1.",
        "r(K+1) :- v(K), #max { X : r(X) } >= K.",
        "r(K+1) :- v(K), #min { -X : r(X) } <= -K.",
        "r(K+1) :- r(K), v(K), #count { X : r(X) } > 0.",
        "r(K+1) :- r(K), v(K), K < 2000. r(0) :- r(X) : v(X).",
        "r(K+1) :- r(K), v(K), K < 2000. r(0) :- #count { X : r(X) } >= 2000.",
    ];
    for step in steps {
        let (facts, matches) = facts_and_matches(&format!("v(1..{SIZE}). r(1). {step}"), "r");
        assert_eq!(facts, SIZE + 1, "{step}");
        assert!(matches < 10 * SIZE as u64, "{matches} matches for {step}");
    }
}

#[test]
fn a_recursive_assignment_meets_each_element_once() {
    for function in ["#count", "#max"] {
        let text = format!("r(1). r(X+1) :- r(X), X < 2000. r(N) :- N = {function} {{ X : r(X) }}, N > 0.");
        let (facts, matches) = facts_and_matches(&text, "r");
        assert_eq!(facts, 2_000);
        assert!(matches < 20_000, "{matches} matches for {function}");
    }
}

#[test]
fn a_conditional_literal_names_each_consequence_once() {
    let setup = "v(1..30). e(X,Y) :- v(X), v(Y). { k(X) } :- v(X).";
    let plain = bytes(&format!("{setup} ok :- k(A) : v(A)."));
    assert_eq!(bytes(&format!("{setup} ok :- k(A) : e(A,B), e(B,C).")), plain);
    assert_eq!(bytes(&format!("{setup} ok :- k((A+B)/2) : e(A,B).")), plain);
}

#[test]
fn the_conditions_of_conditional_literals_are_rewritten() {
    let times = "j(1..4). { st(J,1..200) } :- j(J).";
    let edges = "v(1..20). { e(X,Y) } :- v(X), v(Y). { p(X) } :- v(X).";
    let cases = [
        format!("{times} first(J) :- st(J,S), S < T : st(I,T), I != J."),
        format!("{times} first(J) :- st(J,S), S+J <= T : st(I,T), I != J."),
        format!("{times} once(J) :- j(J), S = T : st(J,S), st(J,T)."),
        format!("{edges} ok(A) :- v(A), #false : e(A,B), e(B,C), e(C,D)."),
        format!("{edges} ok(A) :- v(A), p(D) : e(A,B), e(B,C), e(C,D)."),
    ];
    for text in cases {
        let standard = written(&text, &Options::new().strategy(asp_ground::Strategy::Standard)).0.len();
        assert!(8 * bytes(&text) < standard, "{} of {standard} bytes for {text}", bytes(&text));
    }
}

#[test]
fn an_aggregate_that_needs_an_element_drives_the_join() {
    let tests = [
        "1 #count { R : uses(R,A), uses(R,B) }",
        "#sum { R : uses(R,A), uses(R,B) } > 0",
        "#sum+ { R : uses(R,A), uses(R,B) } != 0",
        "#min { R : uses(R,A), uses(R,B) } <= A+1",
        "#max { R : uses(R,A), uses(R,B) } = A/2+1",
        "N = #count { R : uses(R,A), uses(R,B) }, N > 0",
        "2 { job(A); with(A,B) }",
        "2 { with(A,B); uses(A/2+1,B) }",
        "{ job(A); job(B) } < 3, #count { R : uses(R,B), R > A/2 } < 9999, 1 { with(A,B) }",
    ];
    let setup = "job(0..999). uses(J/2+1,J) :- job(J). with(A,B) :- uses(R,A), uses(R,B).";
    for test in tests {
        let text = format!("{setup} near((A,B)) :- job(A), job(B), {test}.");
        let (facts, matches) = facts_and_matches(&text, "near");
        assert_eq!(facts, 2_000, "{test}");
        assert!(matches < 40_000, "{matches} matches for {test}");
    }
}

const LOADS: &str = "m(1..3). { on(I,M) } :- I = 1..40, m(M). #show on/2.";
const LOAD: &str = "#sum { I : on(I,M) }";

fn methods(text: &str, options: Options) -> Vec<String> {
    let statistics = written(text, &options.explain(true)).1;
    let decisions = statistics.rules.iter().flat_map(|rule| &rule.decisions);
    let mut methods: Vec<String> = decisions.map(|decision| decision.method.to_string()).collect();
    methods.retain(|method| method != "standard");
    methods.sort();
    methods.dedup();
    methods
}

#[test]
fn a_value_that_is_only_compared_or_minimized_is_never_listed() {
    let other = "#count { I : on(I,N) }";
    let carrier = format!("load(M,S) :- m(M), S = {LOAD}.");
    let cases: [(String, &[&str]); 11] = [
        (format!(":- m(M), S = {LOAD}, S > 100."), &["guard"]),
        (format!("fits(M) :- m(M), S = {LOAD}, 100 < S+M < 200. #show fits/1."), &["guard"]),
        (format!(":- m(M), S = {LOAD}, S*M > 100."), &["guard"]),
        (format!(":- m(M), m(N), S = {LOAD}, T = {other}, D = S-3*T, |D| > 9."), &["guard"]),
        (format!("even :- m(M), m(N), M < N, S = {LOAD}, S = {other}. #show even/0."), &["guard"]),
        (format!(":~ m(M), S = {LOAD}. [S,M]"), &["minimize"]),
        (format!(":~ m(M), S = {LOAD}. [1-2*S@M] :~ on(I,1). [I@1,x]"), &["minimize"]),
        (format!("{carrier} :- load(_,S), S > 100."), &["guard", "unfold"]),
        (format!("{carrier} :- load(M,S), load(M+1,T), S < T."), &["guard", "unfold"]),
        (format!("{carrier} :- load(M,S), S > 9, 3 {{ on(I,M) }}."), &["guard", "unfold"]),
        (format!("{carrier} both(S+T) :- load(1,S), load(2,T). :~ both(C). [C]"), &["minimize", "unfold"]),
    ];
    for (rules, expected) in cases {
        let (text, options) = (format!("{LOADS} {rules}"), Options::new().only_needed(true));
        let statistics = written(&text, &options).1;
        assert!(statistics.ground_rules < 200, "{} rules for {rules}", statistics.ground_rules);
        assert_eq!(methods(&text, options), expected, "{rules}");
    }
}

#[test]
fn values_stay_where_they_can_be_told() {
    let carrier = format!("load(M,S) :- m(M), S = {LOAD}. :- load(1,S), S > 9.");
    let cases = [
        // Equal loads count once.
        format!(":~ m(M), S = {LOAD}. [S]"),
        format!(":~ m(M), S = {LOAD}. [S,M] :~ on(I,1). [I,1]"),
        format!("on(41,M) :- m(M), S = {LOAD}, S >= 0."),
        format!("\n%@ standard\n:- m(M), S = {LOAD}, S > 100."),
        format!("{carrier} #show load/2."),
        format!("{carrier} load(1,10)."),
        format!("{carrier} -load(1,5)."),
    ];
    for rules in cases {
        assert_eq!(
            methods(&format!("{LOADS} {rules}"), Options::new().only_needed(true)),
            [""; 0],
            "{rules}"
        );
    }
    assert_eq!(methods(&format!("{LOADS} {carrier}"), Options::new()), [""; 0]);
}

#[test]
fn two_compared_values_are_listed_once_each() {
    let text = "{ p(1..20); q(1..20) }. over(A,B) :- A = #sum { X : p(X) }, B = #sum { X : q(X) }, A > B.";
    let (values, pairs) = (211, 211 * 210 / 2);
    assert!(written(text, &Options::new()).1.ground_rules < pairs + 5 * values);
}
