//! Source texts, places in them, and the messages that point there.
//!
//! Every layer raises a [`Report`] with a compact [`Span`]. The public API turns it into a
//! self-contained [`Diagnostic`] through [`Sources`].

mod message;
mod sources;

pub(crate) use message::Report;
pub use message::{Category, Diagnostic, Severity};
pub use sources::Location;
#[cfg(feature = "solve")]
pub(crate) use sources::Mark;
pub(crate) use sources::{PinnedSpan, SourceId, Sources, Span};
