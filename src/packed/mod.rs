//! The one form in which a ground program is kept: a flat run of integers.
//!
//! The engine writes a [`GroundProgram`] through its appenders. The formats, the completion and the
//! link to the solver read it as typed [`Record`]s. Only this module knows the layout.

mod program;
mod record;
mod values;

pub(crate) use program::{GroundProgram, Tag};
pub(crate) use record::{Record, Rule};
pub use values::{ExternalValue, HeuristicModifier, TheoryFunctor, WeightedLiteral};
