//! The public face of the library: a [`Program`] goes in, with [`Options`], and a [`Grounding`] or
//! an [`Error`] comes out. A [`Grounder`] does the same in steps.

mod atoms;
mod error;
mod grounder;
mod grounding;
mod incremental;
mod options;
mod prepare;
mod program;
mod run;
mod statistics;
mod step;

pub use atoms::Atom;
pub use error::{Error, ErrorKind};
pub use grounder::Grounder;
pub use grounding::Grounding;
pub use options::Options;
pub use program::Program;
pub use statistics::{RuleReport, Statistics};
pub use step::Grounded;

/// Runs work that recurses over terms on a stack that is large enough, whatever the caller's is.
fn with_large_stack<R>(work: impl FnOnce() -> R) -> R {
    use crate::workers::STACK_BYTES;
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}
