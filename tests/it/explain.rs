//! `--explain` prints the rules that each rewrite has made, in the user's own names.

use asp_ground::{Options, Strategy};

use crate::support::{clingo, ground, program};

const GUESS: &str = "v(1..3). { e(X,Y) } :- v(X), v(Y), X != Y. #show e/2. #show ok/1.";

/// What has taken the place of the last rule.
fn listing(strategy: Strategy, rules: &str) -> Vec<String> {
    let options = Options::new().strategy(strategy).only_needed(true).explain(true);
    let grounding = program(&format!("{GUESS}\n{rules}")).evaluate(&options).unwrap();
    let report = grounding.statistics().rules.last().unwrap();
    let by_decisions = report.decisions.iter().flat_map(|decision| &decision.rules);
    report.demand.iter().flat_map(|demand| &demand.rules).chain(by_decisions).cloned().collect()
}

#[test]
fn each_rewrite_keeps_the_names() {
    let cases = [
        (Strategy::Decompose, "ok(From) :- e(From,Via), e(Via,To), not e(To,_)."),
        (Strategy::Count, ":- e(Hub,A), e(Hub,B), A != B."),
        (Strategy::Count, ":- e(Row,Col), e(R,C), Row < R, R-Row = C-Col."),
        (Strategy::Chain, ":- e(1,Start), e(2,End), End-Start > 1."),
        (Strategy::Chain, "ok(T) :- v(T), e(1,S), S < T, T <= S+1."),
        (Strategy::Decouple, "ok(A) :- e(A,B), e(B,C), e(C,A)."),
        (Strategy::Auto, "out(V,N) :- v(V), N = #count { To : e(V,To) }. :- out(1,A), out(2,B), A > 2*B."),
        (Strategy::Auto, "sum(S) :- S = #sum { X : e(1,X) }. ok(X) :- v(X), sum(S), S > X."),
        (Strategy::Auto, ":~ v(V), Load = #sum { W : e(V,W) }. [Load@2,V]"),
        (Strategy::Eager, ":- not p(1,3). p(X,Y) :- e(X,Y). p(X,Z) :- p(X,Y), p(Y,Z)."),
    ];
    let listings =
        cases.map(|(strategy, rules)| format!("{rules}\n  {}", listing(strategy, rules).join("\n  ")));
    insta::assert_snapshot!(listings.join("\n"));
}

#[test]
fn the_listed_rules_mean_the_same_to_clingo() {
    let cases = [
        (Strategy::Decompose, "ok(A) :- e(A,B), e(B,C), (A-1)*(B+1) > -A, C != 2**(B-1), D = 1..C, e(D,C)."),
        (Strategy::Decompose, "{ ok((A,)) } :- e(A,B), e(B,C), not not e(C,1), not 2 { e(B,X) : v(X) }."),
        (Strategy::Decompose, "ok((C,N)) | ok(-C) :- e(A,B), e(B,C), N = #count { X : e(X,C) }."),
        (Strategy::Decompose, "ok(A) :- e(A,B), e(B,C); e(X,C) : v(X), X < C."),
        (Strategy::Decompose, ":~ e(A,B), e(B,C). [A@1,f(A)]"),
        (Strategy::Decompose, "#show a(A) : e(A,B), e(B,C)."),
        (Strategy::Decompose, "#edge (A,1) : e(A,B), e(B,C)."),
        (Strategy::Count, ":- e(X,A), e(X,B), A != B."),
        (Strategy::Count, ":- e(R,C), e(S,D), R < S, |R-S| = |C-D|."),
        (Strategy::Chain, "ok(S) :- e(1,S), e(2,T), |T-S| > 1."),
        (Strategy::Chain, "ok(S) :- e(1,S), e(2,T), T != S."),
        (Strategy::Decouple, "ok(A) :- e(A,B), e(B,C), e(C,A)."),
        (Strategy::Auto, "ok(V) :- v(V), S = #sum { X : e(V,X) }, S != 2, S != 3, S > 0."),
        (Strategy::Auto, ":- A = #sum { X : e(1,X) }, B = #count { X : e(X,1) }, |A-2*B| > 2."),
    ];
    for (strategy, rule) in cases {
        let rules = listing(strategy, rule).join("\n");
        assert!(!rules.is_empty(), "{rule} is not rewritten");
        let answers = |rules: &str| clingo(&[], &format!("{GUESS}\n{rules}"));
        assert_eq!(answers(&rules), answers(rule), "{rule}\n{rules}");
    }
}

#[test]
fn the_command_prints_them_in_words_and_as_json() {
    let source = format!("{GUESS}\n:- not p(1,2). p(X,Y) :- e(X,Z), e(Z,Y), not e(X,Y).");
    let restricted = "p(X,Y) :- _needed1(X,Y), e(X,Z), e(Z,Y), not e(X,Y).";
    let words = ground(&["--explain", "--strategy=eager"], &source).stderr;
    assert!(
        words.contains(&format!("\n      {restricted}\n      % _needed1/2 is a table of 1 row\n")),
        "{words}"
    );

    let source = source + " :- S = #sum { X : e(X,1) }, S > 4.";
    let reports = ground(&["--explain=json", "--strategy=eager", "-Wnone"], source).json_messages();
    let [.., definition, constraint] = &reports[..] else { panic!("{reports:?}") };
    assert_eq!(definition["demand"]["rules"][0], restricted);
    assert_eq!(constraint["decisions"][0]["rules"][0], ":- #sum { X : e(X,1) } > 4.");
}
