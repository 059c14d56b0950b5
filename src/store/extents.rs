//! How large the integers in a table are. Each row is read once, however many rules ask.

use super::{Path, TupleSet};
use crate::symbol::Symbols;

/// What the rows have at one place.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    /// The largest absolute value of an integer.
    pub magnitude: u64,
    pub has_only_integers: bool,
}

/// For each place that was asked about, its extent over this many rows.
#[derive(Default)]
pub(super) struct Extents(Vec<(Path, u32, Extent)>);

impl Extents {
    pub fn at(&mut self, path: &Path, tuples: &TupleSet, symbols: &Symbols) -> Extent {
        let position = self.0.iter().position(|(known, ..)| known == path).unwrap_or_else(|| {
            self.0.push((path.clone(), 0, Extent { magnitude: 0, has_only_integers: true }));
            self.0.len() - 1
        });
        let (_, covered, extent) = &mut self.0[position];
        let new_rows = std::mem::replace(covered, tuples.len())..tuples.len();
        for value in new_rows.filter_map(|row| path.get(tuples.row(row), symbols)) {
            match symbols.as_number(value) {
                Some(number) => extent.magnitude = extent.magnitude.max(number.unsigned_abs()),
                None => extent.has_only_integers = false,
            }
        }
        *extent
    }

    /// The rows from `len` on are gone. What they have added to an extent only makes it cautious.
    pub fn truncate(&mut self, len: u32) {
        self.0.iter_mut().for_each(|(_, covered, _)| *covered = len.min(*covered));
    }
}
