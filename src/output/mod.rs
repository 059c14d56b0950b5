//! The ground program on its way out.
//!
//! Everything is first written to a packed [`Batch`]. The [`Stream`] turns batches into aspif on all
//! threads, decodes them into the [`Statement`]s that a [`Backend`] receives, or passes them on as they are.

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
pub(crate) use batch::Batch;
pub(crate) use definitions::{Definitions, GivenAtoms, Redefinition};
pub use format::Format;
pub use statement::{Backend, Statement};
pub(crate) use stream::{Ending, PackedSink, Stream, Target};
#[cfg(feature = "solve")]
pub(crate) use text::TextInPieces;
pub use writer::{Output, Writer};

pub use crate::packed::{ExternalValue, HeuristicModifier, TheoryFunctor, WeightedLiteral};
