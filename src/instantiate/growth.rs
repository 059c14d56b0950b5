//! Follows the tables as they grow: which tasks have new rows to read, and when plans are stale.

use crate::analysis::{PatternIndex, pattern};
use crate::ir::Atom;
use crate::store::{Store, Table};
use crate::symbol::Symbols;
use crate::tuning::or_tiny;

/// Changes whenever one of the tables has grown about fourfold. Plans and decisions are then made again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Magnitude(u64);

impl Magnitude {
    pub fn of<'a>(atoms: impl Iterator<Item = &'a Atom>, store: &Store) -> Magnitude {
        let sizes = atoms.map(|atom| u64::from(store[atom.predicate].len()));
        Magnitude(sizes.map(|rows| or_tiny(u64::from((rows + 16).ilog2() / 2), rows)).sum())
    }
}

/// The tasks that read one table recursively.
pub(super) struct Watchers {
    announced_rows: u32,
    of_any_row: Vec<usize>,
    /// Rules that differ in a constant, at any depth, are woken by their own rows alone, or thousands of
    /// them would take quadratic time.
    of_patterns: PatternIndex,
}

/// Waking this many tasks for nothing costs less than looking at each new row.
const FEW_TASKS: usize = or_tiny(16, 1);

impl Watchers {
    pub fn new(table: &Table) -> Watchers {
        Watchers { announced_rows: table.len(), of_any_row: Vec::new(), of_patterns: PatternIndex::default() }
    }

    pub fn add(&mut self, atom: &Atom, task: usize) {
        if self.of_any_row.len() < FEW_TASKS || atom.arguments.iter().all(|term| term.as_variable().is_some())
        {
            self.of_any_row.push(task);
        } else {
            self.of_patterns.add(&pattern(&atom.arguments), task);
        }
    }

    /// Wakes every task that may match a row added since the last call, some of them repeatedly.
    pub fn announce(&mut self, table: &Table, symbols: &Symbols, mut wake: impl FnMut(usize)) {
        let new_rows = std::mem::replace(&mut self.announced_rows, table.len())..table.len();
        if new_rows.is_empty() {
            return;
        }
        self.of_any_row.iter().copied().for_each(&mut wake);
        if !self.of_patterns.is_empty() {
            new_rows.for_each(|row| self.of_patterns.each_match(table.row(row), symbols, &mut wake));
        }
    }
}
