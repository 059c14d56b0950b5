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
    /// The literal that is restricted to this many recent rows, and so should be read first.
    pub recent: Option<(usize, u32)>,
    /// Matches for which this atom is already a fact are of no interest.
    pub unless_fact: Option<&'a Atom>,
}

impl Query<'_> {
    /// A guess at how many rounds one plan serves, which share the cost of its indexes.
    pub(super) fn rounds(&self) -> f64 {
        if self.recent.is_some() { 32.0 } else { 1.0 }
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
