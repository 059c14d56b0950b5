//! Rust closures as `@f(...)`.

use asp_ground::{ErrorKind, Format, Options, Program, Value};

use super::evaluated;
use crate::support::{facts, program, written};

fn with_functions(source: &str) -> Program {
    let mut program = program(source);
    program.register_function("below", |arguments| {
        let limit = arguments[0].as_number().ok_or(format!("{} is not a number", arguments[0]))?;
        Ok((0..limit).map(Value::from).collect())
    });
    program.register_function("join", |arguments| {
        Ok(vec![arguments.iter().map(ToString::to_string).collect::<String>().into()])
    });
    program.register_function("name", |arguments| Ok(vec![Value::constant(format!("n{}", arguments[0]))]));
    program
}

#[test]
fn a_call_stands_for_each_of_its_values() {
    let grounding = evaluated(with_functions(
        r#"one(@join(a,1)). bare(@join). several(@below(3)). none(@below(0)). nested(@below(@below(3))+10).
           tested(X) :- several(X), X = @below(2). counted(N) :- N = #count { @below(5) }."#,
    ));
    assert_eq!(facts(&grounding, "one", 1), [r#"one("a1")"#]);
    assert_eq!(facts(&grounding, "bare", 1), [r#"bare("")"#]);
    assert_eq!(facts(&grounding, "several", 1), ["several(0)", "several(1)", "several(2)"]);
    assert_eq!(grounding.facts("none", 1).count(), 0);
    assert_eq!(facts(&grounding, "nested", 1), ["nested(10)", "nested(11)"]);
    assert_eq!(facts(&grounding, "tested", 1), ["tested(0)", "tested(1)"]);
    assert_eq!(facts(&grounding, "counted", 1), ["counted(5)"]);
}

#[test]
fn a_constant_may_call_a_function() {
    let grounding = evaluated(with_functions("#const c = @name(7). #const d = f(c). p(d). q(X) :- X = c."));
    assert_eq!(facts(&grounding, "p", 1), ["p(f(n7))"]);
    assert_eq!(facts(&grounding, "q", 1), ["q(n7)"]);
}

#[test]
fn a_failure_is_an_error_at_the_call() {
    for (source, problem) in [
        ("p(x).\nq(@below(X)) :- p(X).", "x is not a number"),
        ("p(c).\n#const c = @below(x).", "x is not a number"),
        ("p(-1).\nq(@name(X)) :- p(X).", "n-1"),
    ] {
        let error = with_functions(source).evaluate(&Options::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        let message = error.to_string();
        assert!(message.starts_with("test.lp:2:") && message.contains(problem), "{message}");
    }
}

#[test]
fn an_unknown_function_is_reported() {
    let grounding = evaluated(program("p(@unknown(1))."));
    assert_eq!(grounding.facts("p", 1).count(), 0);
    assert!(grounding.diagnostics().iter().any(|info| info.message.contains("unknown")));
}

#[test]
fn a_function_can_be_registered_after_preparing() {
    let mut program = program("p(@answer).");
    program.prepare().unwrap();
    program.register_function("answer", |_| Ok(vec![42.into()]));
    assert_eq!(facts(&evaluated(program), "p", 1), ["p(42)"]);
}

#[test]
fn new_names_from_many_threads_give_the_same_output() {
    let source = "n(1..250). { p(@name(X*1000+Y), @join(Y,X)) } :- n(X), n(Y).
                  least(M) :- M = #min { @name(X*1000+Y) : n(X), n(Y) }.
                  early(X,Y) :- n(X), n(Y), @join(X,Y) < @join(Y,X).";
    let ground = |threads| written(with_functions(source), Format::Text, &Options::new().threads(threads));
    let alone = ground(1);
    assert_eq!(alone.matches("{p(n").count(), 250 * 250);
    assert!(alone.contains("least(n100001).") && alone.contains("{p(n2003,\"32\")}."));
    assert!(ground(8) == alone);
}
