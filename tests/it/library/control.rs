//! Limits, cancellation, progress and statistics.

use std::thread;
use std::time::Duration;

use asp_ground::{Error, ErrorKind, Format, Method, Monitor, Options, Progress, RuleKind, Strategy};

use crate::support::{BARREN_JOIN, program, written};

/// Like the barren join, it has its costly rule on the second line.
const ENDLESS: &str = "p(0).\np(X+1) :- p(X).";

#[track_caller]
fn assert_stopped_at_the_rule(error: &Error, kind: ErrorKind) {
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().starts_with("test.lp:2:1: error: "), "{error}");
    assert!(error.statistics().unwrap().facts > 0);
}

#[test]
fn limits_name_the_rule_at_work() {
    let time = Options::new().time_limit(Duration::from_millis(300));
    let cases = [
        (ENDLESS, Options::new().max_rules(1000), ErrorKind::RuleLimit),
        (ENDLESS, Options::new().memory_limit(1 << 20), ErrorKind::MemoryLimit),
        ("p(a).\np(f(X)) :- p(X).", Options::new().memory_limit(1 << 20), ErrorKind::MemoryLimit),
        (ENDLESS, time.clone(), ErrorKind::TimeLimit),
        (BARREN_JOIN, time.clone().threads(1), ErrorKind::TimeLimit),
        (BARREN_JOIN, time.threads(4), ErrorKind::TimeLimit),
    ];
    for (source, options, kind) in cases {
        assert_stopped_at_the_rule(&program(source).evaluate(&options).unwrap_err(), kind);
    }
}

#[test]
fn the_rule_limit_is_exact() {
    let ground = |limit| program("p(1..5). { q(X) } :- p(X).").evaluate(&Options::new().max_rules(limit));
    assert!(ground(10).is_ok());
    assert_eq!(ground(9).unwrap_err().kind(), ErrorKind::RuleLimit);
}

#[test]
fn another_thread_sees_progress_and_cancels() {
    for source in [ENDLESS, BARREN_JOIN] {
        let monitor = Monitor::new();
        // The limit only ends a test that would otherwise hang.
        let options = Options::new().monitor(monitor.clone()).time_limit(Duration::from_secs(60));
        let grounding = thread::spawn(move || program(source).evaluate(&options));
        // A join that writes nothing reaches no point at which memory is measured.
        let is_underway = |progress: Progress| {
            let is_measured = progress.memory_bytes > 0 || source == BARREN_JOIN;
            progress.rule.is_some_and(|rule| rule.line == 2) && progress.ground_rules > 0 && is_measured
        };
        while !is_underway(monitor.progress()) && !grounding.is_finished() {
            thread::sleep(Duration::from_millis(1));
        }
        monitor.cancel();
        assert_stopped_at_the_rule(&grounding.join().unwrap().unwrap_err(), ErrorKind::Cancelled);
    }
}

const TRIANGLES: &str = "n(1..6).
{ e(X,Y) } :- n(X), n(Y), X < Y.
:- e(X,Y), e(Y,Z), e(X,Z).";

#[test]
fn statistics_count_what_was_written() {
    let grounding = program(TRIANGLES).evaluate(&Options::new().strategy(Strategy::Standard)).unwrap();
    let totals = grounding.statistics();
    assert_eq!((totals.facts, totals.atoms, totals.ground_rules), (6, 15, 15 + 20));
    assert!(totals.matches >= 35 && totals.memory_bytes > 0 && totals.rules.is_empty(), "{totals:?}");
}

#[test]
fn explaining_reports_each_rule_and_changes_nothing() {
    for (strategy, method) in [(Strategy::Standard, Method::Standard), (Strategy::Decouple, Method::Decouple)]
    {
        let options = Options::new().strategy(strategy);
        let mut output = Vec::new();
        let grounding = program(TRIANGLES).write(Format::Aspif, &mut output, &options.clone().explain(true));
        assert_eq!(output, written(program(TRIANGLES), Format::Aspif, &options).as_bytes());

        let totals = grounding.unwrap().statistics().clone();
        assert_eq!(totals.rules.iter().map(|rule| rule.ground_rules).sum::<u64>(), totals.ground_rules);
        let constraint = totals.rules.last().unwrap();
        assert_eq!((constraint.location.line, constraint.text.as_str()), (3, ":- e(X,Y), e(Y,Z), e(X,Z)."));
        let decision = &constraint.decisions[0];
        assert_eq!((decision.method, decision.kind), (method, RuleKind::Constraint));
        assert_eq!((decision.variables, decision.arity, decision.bag_size), (3, 2, 3));
        assert!(method != Method::Standard || constraint.join_order.len() == 3, "{constraint:?}");
    }
}
