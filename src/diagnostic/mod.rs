//! Source texts, places in them, and the messages that point there.
//!
//! Every layer raises a [`Report`] with a compact [`Span`]. The public API turns it into a
//! self-contained [`Diagnostic`] through [`Sources`].

mod headline;
mod message;
mod sources;

pub(crate) use headline::Headline;
pub(crate) use message::Report;
pub use message::{Category, Diagnostic, Severity};
pub use sources::Location;
#[cfg(feature = "solve")]
pub(crate) use sources::Mark;
pub(crate) use sources::{PinnedSpan, SourceId, Sources, Span};
