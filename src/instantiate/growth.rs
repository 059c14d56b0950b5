//! Follows the tables as they grow: which tasks have new rows to read, and when plans are stale.

use hashbrown::HashMap;

use crate::ir::Atom;
use crate::store::{Store, Table};
use crate::symbol::Symbol;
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
    /// Rules that differ in their constants are woken by their own rows alone, or thousands of
    /// them would take quadratic time.
    of_constants: Vec<ByConstants>,
}

struct ByConstants {
    columns: Vec<usize>,
    tasks: HashMap<Vec<Symbol>, Vec<usize>>,
}

/// Waking this many tasks for nothing costs less than looking at each new row.
const FEW_TASKS: usize = or_tiny(16, 1);

impl Watchers {
    pub fn new(table: &Table) -> Watchers {
        Watchers { announced_rows: table.len(), of_any_row: Vec::new(), of_constants: Vec::new() }
    }

    pub fn add(&mut self, atom: &Atom, task: usize) {
        let constants = atom.arguments.iter().enumerate();
        let (columns, values): (Vec<usize>, Vec<Symbol>) =
            constants.filter_map(|(column, term)| Some((column, term.as_value()?))).unzip();
        if columns.is_empty() || self.of_any_row.len() < FEW_TASKS {
            return self.of_any_row.push(task);
        }
        let group =
            self.of_constants.iter().position(|group| group.columns == columns).unwrap_or_else(|| {
                self.of_constants.push(ByConstants { columns, tasks: HashMap::new() });
                self.of_constants.len() - 1
            });
        self.of_constants[group].tasks.entry(values).or_default().push(task);
    }

    /// Wakes every task that may match a row added since the last call, some of them repeatedly.
    pub fn announce(&mut self, table: &Table, mut wake: impl FnMut(usize)) {
        let new_rows = std::mem::replace(&mut self.announced_rows, table.len())..table.len();
        if new_rows.is_empty() {
            return;
        }
        self.of_any_row.iter().copied().for_each(&mut wake);
        let mut key = Vec::new();
        for ByConstants { columns, tasks } in &self.of_constants {
            let mut previous = None;
            for row in new_rows.clone().map(|row| table.row(row)) {
                let repeats =
                    |previous: &[Symbol]| columns.iter().all(|&column| previous[column] == row[column]);
                if !previous.replace(row).is_some_and(repeats) {
                    key.clear();
                    key.extend(columns.iter().map(|&column| row[column]));
                    tasks.get(&key).into_iter().flatten().copied().for_each(&mut wake);
                }
            }
        }
    }
}
