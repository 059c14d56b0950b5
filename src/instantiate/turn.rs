//! What the turn of a rule or an aggregate leaves to be done.

use crate::ir::{Aggregate, Origin};
use crate::rewrite::{Decoupled, Piece};

/// What is to become of a task after its turn.
pub(super) enum Next {
    /// Nothing, until a table that it watches grows.
    Wait,
    /// The pieces run first, and then the task again.
    After(Vec<Piece>),
    ReplaceBy(Vec<Piece>),
}

/// Work that needs atoms which are derived later, and so waits for the end.
pub(super) enum Deferred {
    Aggregate(Box<Aggregate>),
    Decoupled(Decoupled),
}

impl Deferred {
    pub fn origin(&self) -> Origin {
        match self {
            Deferred::Aggregate(aggregate) => aggregate.origin,
            Deferred::Decoupled(rule) => rule.origin,
        }
    }
}
