//! A long-running service stays flat. This is a binary of its own, since it counts all allocations.

use std::alloc::System;
use std::io;

use asp_ground::{Format, Options, Program, Value};
use cap::Cap;

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

const ENCODING: &str = "{ pick(X) : item(X) } 2. tag(f(X,@label(X))) :- pick(X). :~ tag(T). [1,T]
                        bulk(X,Y) :- size(N), X = 1..N, Y = 1..N. { big(X,Y) } :- bulk(X,Y).";

/// Each round has names that no other has. Some fail, and every 500th is large.
fn ground(encoding: &Program, round: usize, threads: usize) {
    let mut program = encoding.clone();
    for item in 0..5 {
        program.add_fact(&Value::function("item", [Value::constant(format!("i{round}_{item}"))])).unwrap();
    }
    let extra = match round % 500 {
        0 => "size(200).".to_owned(),
        kind if kind % 10 == 1 => format!("r{round}(X) :- item(X)."),
        kind if kind % 10 == 2 => "unsafe(X).".to_owned(),
        _ => format!("note(\"{round}\")."),
    };
    program.add_source("instance.lp", extra).unwrap();
    let format = [Format::Aspif, Format::Text, Format::Smodels][round % 3];
    let result = program.write(format, &mut io::sink(), &Options::new().threads(threads));
    assert_eq!(result.is_err(), round % 10 == 2);
}

/// One test, because a second would allocate at the same time.
#[test]
fn memory_stays_flat() {
    let mut encoding = Program::new();
    encoding.add_source("encoding.lp", ENCODING).unwrap();
    encoding.register_function("label", |arguments| Ok(vec![format!("<{}>", arguments[0]).into()]));
    encoding.prepare().unwrap();
    let [early, late] = [0..1000, 1000..10_000].map(|rounds| {
        rounds.for_each(|round| ground(&encoding, round, 1));
        ALLOCATOR.allocated()
    });
    println!("{early} bytes after 1,000 groundings, {late} after 10,000");
    assert!(late <= early + early / 10);

    // A thread pool leaves a few kilobytes until later ones collect them, which must not add up.
    (0..200).for_each(|round| ground(&encoding, round * 500, 2));
    ground(&encoding, 0, 1);
    assert!(ALLOCATOR.allocated() < late + (200 << 10), "{} bytes", ALLOCATOR.allocated());
}
