//! Sorts the rows to answer into groups, by the values of their globals.

use crate::store::{Table, TupleSet};

/// A row to answer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Due {
    pub group: u32,
    pub row: u32,
}

/// The rows, which start with this many globals, ordered by their groups.
pub(super) fn by_group(table: &Table, globals: usize, rows: impl Iterator<Item = u32>) -> Vec<Due> {
    if table.arity() == globals {
        return rows.map(|row| Due { group: row, row }).collect();
    }
    let mut groups = TupleSet::new(globals);
    let mut due: Vec<Due> =
        rows.map(|row| Due { group: groups.insert(&table.row(row)[..globals]).0, row }).collect();
    due.sort_unstable();
    due
}
