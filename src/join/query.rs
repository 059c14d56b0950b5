//! What a join is asked, and what it is given to answer with.

use std::ops::Range;

use super::Overflows;
use crate::ir::{Atom, Literal, Term, VarSet};
use crate::store::Store;
use crate::symbol::{Functions, Symbols};

#[derive(Clone, Default)]
pub(crate) struct Query<'a> {
    pub body: &'a [Literal],
    /// Evaluated for each match. Of the matches that agree on these and on their ground literals,
    /// some may be left out.
    pub outputs: Vec<&'a Term>,
    /// Variables that the caller binds before each run.
    pub given: VarSet,
    /// About how often the plan will run.
    pub runs: u32,
    pub recent: Option<Recent>,
    /// Matches for which this atom is already a fact are of no interest.
    pub unless_fact: Option<&'a Atom>,
}

/// The literal that is restricted to the rows that are new in a round, and so should be read first.
#[derive(Clone, Copy)]
pub(crate) struct Recent {
    pub position: usize,
    pub rows: u32,
    /// Counts from 1. About as many rounds are taken to follow.
    pub round: u32,
}

impl Query<'_> {
    /// A guess at how many rounds one plan serves, which share the cost of its indexes.
    pub(super) fn rounds(&self) -> f64 {
        self.recent.map_or(1.0, |recent| recent.round.max(32).into())
    }
}

/// All that a running plan reads.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub store: &'a Store,
    pub symbols: &'a Symbols,
    pub functions: &'a Functions,
    /// The rows that each literal may match, by its position in the body. Empty for all rows.
    pub windows: &'a [Range<u32>],
    pub overflows: &'a Overflows,
    /// Asked now and then during long runs.
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
}
