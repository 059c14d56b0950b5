//! Putting a program together, and the messages about it.

use std::fs;

use asp_ground::{Category, ErrorKind, Format, Options, Program, Severity, Value};

use super::evaluated;
use crate::support::{facts, formatted, program, written};

fn values_of_every_kind() -> Vec<Value> {
    vec![
        Value::Infimum,
        Value::Number(i64::MIN),
        Value::from(-1),
        Value::Number(i64::MAX),
        Value::constant("a"),
        Value::constant("_b'").negated().unwrap(),
        Value::from("\"quoted\" \\ \n\r\té. %"),
        Value::tuple([]),
        Value::tuple([1.into()]),
        Value::function("f", [Value::tuple([1.into(), "x".into()]).negated().unwrap()]),
        Value::Supremum,
    ]
}

fn only_argument(program: Program, predicate: &str) -> Value {
    let grounding = evaluated(program);
    let values: Vec<Value> =
        grounding.facts(predicate, 1).flat_map(|it| it.arguments()).map(Value::from).collect();
    let [value] = values.try_into().unwrap();
    value
}

#[test]
fn values_come_back_from_facts_constants_and_parameters() {
    for value in values_of_every_kind() {
        let mut program =
            program("from_fact(X) :- given(X). from_constant(c). #program part(p). from_part(p).");
        program.add_fact(&Value::function("given", [value.clone()])).unwrap();
        program.set_constant("c", &value).unwrap();
        program.select_part("base", &[]).unwrap();
        program.select_part("part", std::slice::from_ref(&value)).unwrap();
        for predicate in ["from_fact", "from_constant", "from_part"] {
            assert_eq!(only_argument(program.clone(), predicate), value, "{predicate}");
        }
    }
}

#[test]
fn typed_facts_equal_those_in_text() {
    let rules = "{ pick(X) } :- item(X,_), not -ok(X). #const k = 7.";
    let mut typed = program(rules);
    typed.add_fact(&Value::function("item", [1.into(), "one".into()])).unwrap();
    typed.add_fact(&Value::function("item", [2.into(), Value::constant("k")])).unwrap();
    typed.add_fact(&Value::function("ok", [1.into()]).negated().unwrap()).unwrap();
    let expected = formatted(&format!(r#"{rules} item(1,"one"). item(2,k). -ok(1)."#), Format::Text);
    assert!(expected.contains("item(2,7).") && expected.contains("{pick(2)}."), "{expected}");
    assert_eq!(written(typed, Format::Text, &Options::new()), expected);
}

#[test]
fn what_the_parser_would_refuse_is_refused() {
    let mut program = program("p.");
    let bad_name = Value::function("q", [Value::constant("Capital")]);
    for fact in [1.into(), "text".into(), Value::tuple([]), Value::constant("a. b"), bad_name.clone()] {
        assert_eq!(program.add_fact(&fact).unwrap_err().kind(), ErrorKind::Input, "{fact}");
    }
    assert!(program.set_constant("c", &bad_name).is_err());
    for name in ["", "N", "c=1+", "c %"] {
        assert!(program.set_constant(name, &1.into()).is_err(), "{name}");
    }
    assert!(program.select_part("base", &[bad_name]).is_err());
    assert!(program.define("n").is_err());
    assert_eq!(facts(&evaluated(program), "p", 0), ["p"], "a refusal leaves the program usable");
}

#[test]
fn a_definition_beats_a_default_and_clashes_with_an_override() {
    let mut default = program("#const n = 1. #const m = n+1. p(m).");
    default.define("n=2*5").unwrap();
    assert_eq!(only_argument(default, "p"), 11.into());

    let mut fixed = program("#const n = 1. [override] p(n).");
    fixed.set_constant("n", &2.into()).unwrap();
    assert_eq!(fixed.evaluate(&Options::new()).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn only_selected_parts_are_grounded() {
    let source =
        program("at(0). #program step(t). at(t) :- at(t-1). seen(t). #program check(t). checked(t).");
    assert_eq!(facts(&evaluated(source.clone()), "at", 1), ["at(0)"]);

    let mut steps = source;
    (1..=2).for_each(|step| steps.select_part("step", &[step.into()]).unwrap());
    let without_base = evaluated(steps.clone());
    assert_eq!(facts(&without_base, "seen", 1), ["seen(1)", "seen(2)"]);
    assert_eq!(without_base.facts("at", 1).count(), 0);

    steps.select_part("base", &[]).unwrap();
    let with_base = evaluated(steps);
    assert_eq!(facts(&with_base, "at", 1), ["at(0)", "at(1)", "at(2)"]);
    assert_eq!(with_base.facts("checked", 1).count(), 0);
}

#[test]
fn files_bring_their_includes() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("main.lp"), "#include \"data.lp\". q(X) :- p(X).").unwrap();
    fs::write(folder.path().join("data.lp"), "p(1).").unwrap();
    let mut program = Program::new();
    program.add_file(folder.path().join("main.lp")).unwrap();
    assert_eq!(facts(&evaluated(program), "q", 1), ["q(1)"]);

    let error = Program::new().add_file(folder.path().join("missing.lp")).unwrap_err();
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains("missing.lp"), "{error}");
}

#[test]
fn errors_are_values_with_places() {
    let error = program("p(1).\nq(X,Y) :- p(X).\nr(Z).").evaluate(&Options::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    let [first, second] = error.diagnostics() else { panic!("{error}") };
    let place = first.location.as_ref().unwrap();
    assert_eq!((place.file.as_str(), place.line, place.column, place.end_column), ("test.lp", 2, 5, 6));
    assert_eq!((first.severity, place.source_line()), (Severity::Error, "q(X,Y) :- p(X)."));
    assert!(first.message.contains("`Y`") && second.message.contains("`Z`"), "{error}");
    assert_eq!(error.to_string(), format!("{first}\n{second}"));
}

#[test]
fn a_source_that_was_read_in_part_is_never_grounded() {
    let mut program = Program::new();
    let first = program.add_source("broken.lp", "p(1). q(.").unwrap_err();
    program.add_source("fine.lp", "r.").unwrap();
    assert_eq!(program.evaluate(&Options::new()).unwrap_err().to_string(), first.to_string());
}

#[test]
fn each_info_is_given_once() {
    let mut program = program("p(0). q(1/X) :- p(X). r :- missing.");
    let categories =
        |infos: &[asp_ground::Diagnostic]| infos.iter().map(|it| it.category).collect::<Vec<_>>();
    let unprepared = evaluated(program.clone());
    assert_eq!(categories(unprepared.diagnostics()), [Category::AtomUndefined, Category::OperationUndefined]);
    assert_eq!(categories(&program.prepare().unwrap()), [Category::AtomUndefined]);
    assert_eq!(categories(evaluated(program).diagnostics()), [Category::OperationUndefined]);
}
