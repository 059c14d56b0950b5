//! The public face of the library: a [`Program`] goes in, with [`Options`], and a [`Grounding`] or
//! an [`Error`] comes out. A [`Grounder`] does the same in steps.

mod atoms;
mod error;
mod grounder;
mod grounding;
mod incremental;
#[cfg(feature = "solve")]
mod internals;
mod options;
mod prepare;
mod prepared;
mod program;
mod run;
mod scripts;
mod statistics;
mod step;

use crate::workers::with_large_stack;
pub use atoms::Atom;
pub use error::{Error, ErrorKind};
pub use grounder::Grounder;
pub use grounding::Grounding;
pub use options::Options;
pub use program::Program;
pub use statistics::{RuleReport, Statistics};
pub use step::Grounded;
