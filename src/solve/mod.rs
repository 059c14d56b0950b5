//! Grounds and solves in one process, with clingo's solver. It needs the feature `solve`.
//!
//! ```no_run
//! use asp_ground::solve::{Clingo, Control};
//! use asp_ground::{Options, Program};
//!
//! let mut program = Program::new();
//! program.add_source("pick.lp", "1 { pick(1..3) } 1.")?;
//! let mut control = Control::new(Clingo::find()?, program, &["--models=0"], Options::new())?;
//! control.ground(&[("base", &[])])?;
//! for answer in control.solve(&[])? {
//!     println!("{:?}", answer?.shown().collect::<Vec<_>>());
//! }
//! # Ok::<(), asp_ground::solve::Error>(())
//! ```

// The design. Each module uses only those below it.
//
//   control, answers     the API for Rust        command    what the `clingo` command does by itself
//   link, state, turns   the state machine: which call is taken when
//   session              the grounder, kept in step with what clingo's user does
//   transfer             what a call has written, on its way: naming, directives, theory, sender
//   dispatch, route      rules, held until it is known whether they go as rules or as clauses
//   extension            our propagator, which adds the clauses and runs the lazy constraints
//   trees                clingo's syntax trees as ours
//   call, terms, atoms   a call's interruptions; our terms and atoms as clingo's
//   clingo               the only foreign calls

mod answers;
mod arguments;
mod atoms;
mod call;
mod clingo;
mod command;
mod control;
mod coverage;
mod directives;
mod dispatch;
mod error;
mod extension;
mod functions;
mod link;
mod messages;
mod naming;
mod printed_size;
mod printer;
mod recording;
mod route;
mod sender;
mod session;
mod state;
mod terms;
mod theory;
mod transfer;
mod trees;
mod turns;

pub use answers::{Answer, Answers};
pub use clingo::Clingo;
pub use control::Control;
pub use error::Error;
pub use route::{Handover, Route};

type Result<T> = std::result::Result<T, Error>;

/// For the Python package, whose clingo owns the solver. It may change in any release.
#[doc(hidden)]
pub mod binding {
    pub use super::arguments::{arguments_for_clingo, grounder_options};
    pub use super::call::Host;
    pub use super::clingo::{Literal, Symbol};
    pub use super::command::ReadProgram;
    pub use super::coverage::restricted_options;
    pub use super::link::{Link, Reading};
    pub use super::messages::messages;
    pub use super::naming::{Predicate, UnnamedAtoms};
}

/// A panic under one of these locks has broken the control, which then refuses to use what they guard.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
