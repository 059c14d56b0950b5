//! Measures the shown terms. clingo prints each as a tree, however much it shares, and cannot be stopped in that.

use hashbrown::HashMap;

use super::call::{Call, Pace};
use super::recording::Recording;
use super::terms::{TERMS_PER_CHECK, deeper};
use super::{Error, Result};
use crate::packed::Record;
use crate::symbol::{Symbol, Symbols, View};

/// A smaller term is walked again each time, which costs less than remembering it.
const LEAST_REMEMBERED_NODES: u32 = 64;
/// A node takes two bytes or more, in each of several copies.
const BYTES_PER_NODE: usize = 8;

/// Fails for a term whose text would not fit into the memory.
pub(super) fn check(recording: &Recording, symbols: &Symbols, call: &Call) -> Result<()> {
    let (mut sizes, mut most) =
        (Sizes { symbols, known: HashMap::new(), pace: call.pace(TERMS_PER_CHECK) }, 0);
    for record in recording.shown_atoms.records().chain(recording.directives.records()) {
        most = most.max(match record {
            Record::ShowAtom(row) => sizes.sum(row.arguments())?,
            Record::ShowTerm { term, .. } => sizes.nodes(term)?,
            _ => 0,
        });
    }
    match most {
        ..LEAST_REMEMBERED_NODES => Ok(()),
        u32::MAX => Err(Error::OutOfMemory),
        _ => call.reserve(BYTES_PER_NODE.saturating_mul(most as usize)),
    }
}

struct Sizes<'a> {
    symbols: &'a Symbols,
    known: HashMap<Symbol, u32>,
    pace: Pace<'a>,
}

impl Sizes<'_> {
    fn sum(&mut self, mut terms: impl Iterator<Item = Symbol>) -> Result<u32> {
        terms.try_fold(1_u32, |sum, term| Ok(sum.saturating_add(self.nodes(term)?)))
    }

    #[inline]
    fn nodes(&mut self, term: Symbol) -> Result<u32> {
        let Some(View::Function(_, arguments)) = term.place().map(|_| self.symbols.view(term)) else {
            return Ok(1);
        };
        if let Some(&nodes) = self.known.get(&term) {
            return Ok(nodes);
        }
        self.pace.step()?;
        let nodes = deeper(|| self.sum(arguments.iter()))?;
        if nodes >= LEAST_REMEMBERED_NODES {
            self.known.insert(term, nodes);
        }
        Ok(nodes)
    }
}
