//! The library, through its public API alone.

mod control;
mod examples;
mod functions;
mod input;
mod output;
mod steps;
mod threads;

use asp_ground::{Grounding, Options, Program};

#[track_caller]
fn evaluated(program: Program) -> Grounding {
    program.evaluate(&Options::new()).unwrap_or_else(|error| panic!("{error}"))
}
