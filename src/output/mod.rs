//! The ground program on its way out.
//!
//! Everything is first written to a [`Batch`] of integers. The [`Stream`] turns batches into aspif
//! on all threads, or decodes them into the [`Statement`]s that any other [`Backend`] receives.

mod aspif;
mod batch;
mod decode;
mod digits;
mod format;
mod lines;
mod pipeline;
mod reify;
mod smodels;
mod statement;
mod stream;
mod text;

pub(crate) use batch::{Batch, Tag};
pub use format::Format;
pub use statement::{Backend, ExternalValue, HeuristicModifier, Statement, TheoryFunctor, WeightedLiteral};
pub(crate) use stream::{Stream, Target};
