//! The ground program on its way out.
//!
//! Everything is first written to a [`Batch`] of integers. The [`Stream`] turns batches into aspif
//! on all threads, or decodes them into the [`Statement`]s that any other [`Backend`] receives.

mod aspif;
mod audit;
mod batch;
mod decode;
mod definitions;
mod digits;
mod format;
mod lines;
mod pipeline;
mod reify;
mod smodels;
mod statement;
mod stream;
mod text;
mod writer;

pub(crate) use audit::Audit;
pub(crate) use batch::{Batch, Tag};
pub(crate) use definitions::{Definitions, GivenAtoms, Redefinition};
pub use format::Format;
pub use statement::{Backend, ExternalValue, HeuristicModifier, Statement, TheoryFunctor, WeightedLiteral};
pub(crate) use stream::{Ending, Stream, Target};
pub use writer::{Output, Writer};
