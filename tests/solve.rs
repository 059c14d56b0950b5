//! The module `solve`, with a real `libclingo`. Run them with `tools/test solve`, which fetches one.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use asp_ground::solve::{Answer, Clingo, Control, Error, Handover};
use asp_ground::{ErrorKind, ExternalValue, Method, Monitor, Options, Program, Strategy, Value};

static CLINGO: LazyLock<Clingo> = LazyLock::new(|| Clingo::find().unwrap_or_else(|error| panic!("{error}")));

const BASE: &[(&str, &[Value])] = &[("base", &[])];
const TRIANGLE_FREE: &str = "v(1..4). { e(X,Y) } :- v(X), v(Y), X < Y. :- e(A,B), e(B,C), e(A,C). #show e/2.";

fn control(text: &str, arguments: &[&str], options: Options) -> Control {
    let mut program = Program::new();
    program.add_source("test.lp", text).unwrap();
    Control::new(*CLINGO, program, arguments, options).unwrap()
}

fn grounded(text: &str) -> Control {
    let mut control = control(text, &["0"], Options::new());
    control.ground(BASE).unwrap();
    control
}

fn spell(answer: &Answer) -> String {
    let mut shown: Vec<String> = answer.shown().map(|term| term.to_string()).collect();
    shown.sort();
    shown.join(" ")
}

fn answers(control: &mut Control, assumptions: &[(Value, bool)]) -> Vec<String> {
    let mut answers: Vec<_> =
        control.solve(assumptions).unwrap().map(|answer| spell(&answer.unwrap())).collect();
    answers.sort();
    answers
}

#[test]
fn answers_are_typed_and_outlast_their_control() {
    let mut control = grounded(r#"-p(1,"a",(b,#inf)). #show -p/3. #show 7."#);
    let answer = control.solve(&[]).unwrap().next().unwrap().unwrap();
    drop(control);
    let shown: Vec<Value> = answer.shown().map(Value::from).collect();
    let tuple = Value::tuple([Value::constant("b"), Value::Infimum]);
    let atom = Value::function("p", [1.into(), "a".into(), tuple]).negated().unwrap();
    assert!(shown.len() == 2 && shown.contains(&atom) && shown.contains(&7.into()), "{shown:?}");
}

#[test]
fn assumptions_hold_for_one_search() {
    let mut control = grounded("{ a; b }.");
    let [a, unknown] = ["a", "z"].map(Value::constant);
    assert_eq!(answers(&mut control, &[(a.clone(), true), (unknown.clone(), false)]), ["a", "a b"]);
    assert_eq!(answers(&mut control, &[(a, false)]), ["", "b"]);
    assert!(answers(&mut control, &[(unknown, true)]).is_empty());
    assert_eq!(answers(&mut control, &[]).len(), 4);
}

#[test]
fn costs_fall_until_the_search_is_exhausted() {
    let text = "2 { p(1..4) }. #minimize { X@1 : p(X); 5@2 : not p(4) }.";
    let mut control = control(text, &["--opt-mode=optN"], Options::new());
    control.ground(BASE).unwrap();
    let mut search = control.solve(&[]).unwrap();
    let best = search.by_ref().last().unwrap().unwrap();
    assert_eq!((spell(&best).as_str(), best.costs()), ("p(1) p(4)", &[0, 5][..]));
    assert!(best.is_proven_optimal() && search.is_exhausted());
}

#[test]
fn steps_and_externals() {
    let mut control = grounded("#external on. #show p/1. #program step(t). p(t) :- on.");
    let on = Value::constant("on");
    control.ground(&[("step", &[1.into()])]).unwrap();
    assert_eq!(answers(&mut control, &[]), [""]);
    control.assign_external(&on, ExternalValue::Free).unwrap();
    // A search that is left early does not stand in the way.
    assert!(control.solve(&[]).unwrap().next().is_some());
    control.add_source("more.lp", "#program more. p(X) :- q(X).").unwrap();
    control.add_fact("more", &Value::function("q", [9.into()])).unwrap();
    control.ground(&[("step", &[2.into()]), ("more", &[])]).unwrap();
    assert_eq!(answers(&mut control, &[]), ["p(1) p(2) p(9)", "p(9)"]);
    control.assign_external(&on, ExternalValue::Release).unwrap();
    assert_eq!(answers(&mut control, &[]), ["p(9)"]);
}

#[test]
fn clauses_and_lazy_constraints_give_the_answers_of_rules() {
    let expected = answers(&mut grounded(TRIANGLE_FREE), &[]);
    assert_eq!(expected.len(), 41);
    for (strategy, method) in [(Strategy::Standard, Method::Standard), (Strategy::Lazy, Method::Lazy)] {
        let mut control =
            control(TRIANGLE_FREE, &["0", "-t2"], Options::new().strategy(strategy).explain(true));
        control.set_handover(Handover::Clauses).unwrap();
        let rules = control.ground(BASE).unwrap().statistics.rules;
        assert_eq!(rules.last().unwrap().decisions[0].method, method);
        assert_eq!(answers(&mut control, &[]), expected);
        assert_eq!(control.routes()[0].handover, Handover::Clauses);
    }
}

#[test]
fn functions_and_constants_come_with_the_program() {
    let mut program = Program::new();
    program
        .register_function("twice", |terms| Ok(vec![(2 * terms[0].as_number().ok_or("no number")?).into()]));
    program.add_source("test.lp", "p(@twice(n)).").unwrap();
    let mut control = Control::new(*CLINGO, program, &["-c", "n=21"], Options::new()).unwrap();
    control.ground(BASE).unwrap();
    assert_eq!(answers(&mut control, &[]), ["p(42)"]);
}

#[test]
fn a_failed_grounding_leaves_the_old_program() {
    let mut control =
        control("{ a }. #program endless. p(0). p(X+1) :- p(X).", &["0"], Options::new().max_rules(99));
    control.ground(BASE).unwrap();
    let error = control.ground(&[("endless", &[])]).unwrap_err();
    assert!(matches!(&error, Error::Grounding(error) if error.kind() == ErrorKind::RuleLimit), "{error}");
    assert_eq!(answers(&mut control, &[]), ["", "a"]);
    assert!(control.ground(BASE).is_err());
}

#[test]
fn a_wrong_option_is_an_error() {
    let error = Control::new(*CLINGO, Program::new(), &["--models=many"], Options::new()).unwrap_err();
    assert!(matches!(&error, Error::Solver(text) if text.contains("many")), "{error}");
}

#[test]
fn a_forgotten_search_keeps_the_control_from_grounding() {
    let mut control = grounded("{ a }.");
    let mut search = control.solve(&[]).unwrap();
    search.next();
    std::mem::forget(search);
    assert!(matches!(control.ground(BASE), Err(Error::Refused(_))));
}

#[test]
fn a_very_deep_term_reaches_an_answer() {
    let mut control = grounded("s(0,z). s(N+1,f(T)) :- s(N,T), N < 200000. #show. #show T : s(200000,T).");
    let answer = control.solve(&[]).unwrap().next().unwrap().unwrap();
    assert_eq!(std::iter::successors(answer.shown().next(), |term| term.arguments().next()).count(), 200_001);
}

#[test]
fn a_monitor_stops_a_lazy_join_that_would_take_hours() {
    static IS_SEARCHING: AtomicBool = AtomicBool::new(false);
    let text = "v(1..300). { all }. { r(X,Y) } :- v(X), v(Y), X < Y, not all.
        r(X,Y) :- all, v(X), v(Y), X < Y, X\\5 != Y\\5.
        :- r(A,B), r(A,C), r(A,D), r(A,E), r(A,F), r(B,C), r(B,D), r(B,E), r(B,F), r(C,D), r(C,E), r(C,F),
           r(D,E), r(D,F), r(E,F).";
    let monitor = Monitor::with_callback(|monitor| {
        if IS_SEARCHING.load(Relaxed) {
            // Long enough for the join to begin.
            std::thread::sleep(Duration::from_millis(500));
            monitor.cancel();
        }
    });
    let mut control = control(text, &[], Options::new().monitor(monitor));
    control.ground(BASE).unwrap();
    let mut search = control.solve(&[(Value::constant("all"), true)]).unwrap();
    IS_SEARCHING.store(true, Relaxed);
    assert!(matches!(search.next(), Some(Err(Error::Cancelled))));
    assert!(search.next().is_none() && !search.is_exhausted());
}
