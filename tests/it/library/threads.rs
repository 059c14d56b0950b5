//! The output depends neither on threads nor on preparing.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::thread;

use asp_ground::{Error, Format, Grounding, Monitor, Options, Program, Strategy, Value};

use crate::support::{program, written};

#[test]
fn public_types_cross_threads() {
    fn crosses<T: Send + Sync + 'static>(_: Option<T>) {}
    crosses::<(Program, Grounding, Error, Options, Monitor, Value)>(None);
}

const ENCODING: &str = r#"#const colours = 2.
    node(X; Y) :- edge(X,Y).
    reach(X,Y) :- edge(X,Y). reach(X,Z) :- reach(X,Y), edge(Y,Z).
    1 { paint(N,1..colours) } 1 :- node(N), not skip(N).
    :- edge(X,Y), paint(X,C), paint(Y,C).
    :~ paint(N,C), label(N,"costly"). [C,N]"#;

fn add_instance(program: &mut Program, number: i64) {
    for node in 0..number {
        let vertex = |node: i64| Value::function(format!("v{}", node % 3), [node.into()]);
        program.add_fact(&Value::function("edge", [vertex(node), vertex((node * 7 + 1) % number)])).unwrap();
    }
    let extra = [
        r#"label(v0(0),"costly"). unrelated(x, colours)."#,
        "skip(N) :- reach(N,N). { extra(N) } :- skip(N).",
        "#const colours = 3. [override]",
        "#const last = 4. label(v1(1..last), \"costly\"). #show paint/2.",
        "_aux(1). -skip(v0(0)). skip(v1(1)).",
    ];
    program.add_source("instance.lp", extra[number as usize % extra.len()]).unwrap();
    if number % 4 == 0 && number % 5 != 2 {
        program.set_constant("colours", &4.into()).unwrap();
    }
}

#[test]
fn clones_of_a_prepared_program_write_what_a_single_run_writes() {
    let mut prepared = program(ENCODING);
    prepared.prepare().unwrap();
    let check = |number: i64| {
        for format in [Format::Aspif, Format::Text] {
            let [from_clone, single] = [prepared.clone(), program(ENCODING)].map(|mut program| {
                add_instance(&mut program, number);
                written(program, format, &Options::new())
            });
            assert_eq!(from_clone, single, "instance {number}");
        }
    };
    thread::scope(|scope| {
        for first in 1..=8 {
            scope.spawn(move || (first..=80).step_by(8).for_each(check));
        }
    });
}

/// Large enough for work to be shared out. Each calls `@seen` for the instances of its largest join.
const LARGE: [&str; 5] = [
    "n(1..300). { e(X,Y) } :- n(X), n(Y), (X*Y+X)\\7 = 0. :- e(X,Y), e(Y,Z), e(X,Z), @seen(X+Y+Z)\\5 = 0.",
    "n(1..400). e(X,(X*X+D)\\400+1) :- n(X), D = 1..3. r(X,Y) :- e(X,Y). r(X,@seen(Z,X)) :- r(X,Y), e(Y,Z).",
    "n(1..150). { e(X,(X*X+D)\\150+1) } :- n(X), D = 1..3. r(X,Y) :- e(X,Y), not cut(X).
     r(X,@seen(Z,X)) :- r(X,Y), e(Y,Z), not cut(Z). cut(X) :- n(X), not r(X,X).",
    "n(1..150). { p(X,Y) } :- n(X), n(Y), Y < 9. :- n(X), n(Z), #sum { Y : p(X,Y); -Y,z : p(Z,Y) } > @seen(X,Z)\\9.
     s(X,S) :- n(X), S = #count { Y : p(X,Y) }. all(X) :- n(X), not not p(X,Y) : n(Y), Y < 5. :~ s(X,S). [S@X\\3,X]",
    "n(1..250). { t(f(X,g(@seen(Y,X))),(Y,2**40+X)) } :- n(X), n(Y). u(h(B,A)) :- t(A,B), A > f(100,g(0)).
     #show (A,\"s\") : u(A).",
];

#[test]
fn any_number_of_threads_writes_the_same_bytes() {
    for source in LARGE {
        let callers = Arc::new(Mutex::new(HashSet::new()));
        let (mut program, seen) = (program(source), Arc::clone(&callers));
        program.register_function("seen", move |arguments| {
            seen.lock().unwrap().insert(thread::current().id());
            Ok(vec![arguments[0].to_value()])
        });
        for (format, strategy) in [(Format::Aspif, Strategy::Auto), (Format::Text, Strategy::Standard)] {
            let options = |threads| Options::new().strategy(strategy).threads(threads);
            let [one, two, eight] =
                [1, 2, 8].map(|threads| written(program.clone(), format, &options(threads)));
            assert!(one == two && one == eight, "{format:?} differs for {source}");
        }
        assert!(callers.lock().unwrap().len() > 1, "no work was shared out for {source}");
    }
}
