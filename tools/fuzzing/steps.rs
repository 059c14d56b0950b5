//! Any program is grounded in steps, or stopped with a message. Between the steps, atoms are fixed and
//! externals released, and lazy constraints are run on an assignment.

#![no_main]

mod input;

use std::io;
use std::time::Duration;

use asp_ground::lazy::{Constraint, Propagator, Solver, Trail};
use asp_ground::{Backend, Error, ExternalValue, Grounder, Options, Statement, Strategy, Value};

const STEPS: i64 = 3;

#[derive(Default)]
struct Host {
    propagator: Propagator,
    watched: Vec<i32>,
}

/// Two in three atoms are true, once it has started.
struct Assignment {
    has_started: bool,
    room_for_clauses: u32,
}

impl Assignment {
    fn new(has_started: bool) -> Assignment {
        Assignment { has_started, room_for_clauses: 100 }
    }
}

impl Solver for Assignment {
    fn value(&self, literal: i32) -> Option<bool> {
        self.has_started.then_some((literal % 3 != 0) == (literal > 0))
    }

    fn add_clause(&mut self, clause: &[i32]) -> bool {
        assert!(!clause.iter().any(|&literal| self.value(literal) == Some(true)), "{clause:?} holds");
        self.room_for_clauses -= 1;
        self.room_for_clauses > 0
    }
}

impl Backend for Host {
    fn statement(&mut self, _: Statement<'_>) -> io::Result<()> {
        Ok(())
    }

    fn takes_lazy_constraints(&self) -> bool {
        true
    }

    fn lazy_constraint(&mut self, constraint: Constraint) -> io::Result<()> {
        // A solver sets no limit on the join, but this run must.
        if constraint.atoms().count() < 40 {
            let watched = self.propagator.add(constraint, |atom| atom, &mut Assignment::new(false));
            self.watched.extend(watched.unwrap_or_default());
        }
        Ok(())
    }

    fn end_step(&mut self) -> io::Result<()> {
        let mut changes = self.watched.clone();
        changes.retain(|&literal| Assignment::new(true).value(literal) == Some(true));
        // They only fail on an overflow.
        _ = self.propagator.propagate(&mut Trail::default(), &changes, &mut Assignment::new(true));
        _ = self.propagator.check(&mut Assignment::new(true));
        Ok(())
    }
}

fn ground_in_steps(mut grounder: Grounder, options: &Options, luck: usize) -> Result<(), Error> {
    let mut host = Host::default();
    grounder.ground(&[("base", &[])], &mut host, options)?;
    for step in 1..=STEPS {
        let latest: Vec<i32> = grounder.latest_atoms().filter_map(|atom| atom.number).collect();
        grounder.end_step(&mut host)?;
        for (position, atom) in (luck..).zip(latest) {
            match position % 7 {
                0 => grounder.fix(&[atom]),
                1 => grounder.fix(&[-atom]),
                2 => _ = grounder.assign_external(atom, ExternalValue::Release),
                _ => {}
            }
        }
        let time = [Value::from(step)];
        grounder.ground(&[("step", &time), ("check", &time)], &mut host, options)?;
    }
    grounder.ground_last(&[("last", &[])], &mut host, options).map(drop)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(program) = input::read(bytes) else { return };
    let options = Options::new()
        .strategy(Strategy::ALL[bytes.len() % Strategy::ALL.len()])
        .threads(1)
        .time_limit(Duration::from_millis(50))
        .memory_limit(64 << 20)
        .max_rules(2_000);
    if let Err(error) = ground_in_steps(Grounder::new(program), &options, bytes.len()) {
        input::check_explained(&error);
    }
});
