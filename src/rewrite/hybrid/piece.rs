//! What a rewrite puts in the place of a rule.

use crate::ir::{Atom, Head, Literal, Node, Origin, Rule};

pub(crate) enum Piece {
    Node(Node, Stage),
    /// Written once all atoms are known.
    Decoupled(Decoupled),
}

/// Where a node comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Source,
    /// Names the condition of an element.
    Condition,
    /// Made by a rewrite, and decided afresh.
    Derived,
    /// Made by a rewrite, and grounded as it is.
    Settled,
}

/// A body whose literals the solver joins.
pub(crate) struct Decoupled {
    pub(super) body: Vec<Literal>,
    /// `b(X)`, or `None` for a constraint.
    pub(super) head: Option<Atom>,
    pub(super) joiner: Joiner,
    pub origin: Origin,
}

/// What joins the literals of a body during the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Joiner {
    Saturation,
    Propagator,
}

impl Decoupled {
    pub fn as_rule(&self) -> Rule {
        Rule::new(self.head.clone().map_or(Head::FALSE, Head::normal), self.body.clone(), self.origin)
    }
}
