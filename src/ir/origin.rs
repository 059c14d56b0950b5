//! Where a node comes from.

/// The number of the source rule that a node came from.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Origin(pub u32);

impl Origin {
    /// For what the language implies and nobody wrote.
    pub const IMPLICIT: Origin = Origin(u32::MAX);
}
