//! The tables of the user's predicates, which outlive a step.
//!
//! A step borrows the tables that it mentions and returns them, indexes and all. So it never pays
//! for the others, and its hidden tables end with it.

use std::ops::Range;

use hashbrown::HashMap;

use super::{FACT, Lit, Table};
use crate::symbol::{Signature, Symbol, Symbols};

#[derive(Default)]
pub(crate) struct Archive {
    /// In the order of their creation.
    entries: Vec<Entry>,
    positions: HashMap<Signature, u32>,
    /// The entries that have been written to since they were last settled.
    unsettled: Vec<u32>,
    /// By atom number. Only kept where another step may follow.
    homes: Vec<Option<Home>>,
    bytes: usize,
}

struct Entry {
    signature: Signature,
    /// Empty while a step has borrowed it.
    table: Table,
    settled_rows: u32,
    is_unsettled: bool,
    bytes: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Home {
    entry: u32,
    row: u32,
}

/// The rows that a table has gained.
pub(crate) type Growth = (Signature, Range<u32>);

fn empty_table(signature: Signature) -> Table {
    Table::new(Some(signature), signature.arity as usize)
}

impl Archive {
    pub fn get(&self, signature: Signature) -> Option<&Table> {
        self.positions.get(&signature).map(|&position| &self.entries[position as usize].table)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Signature, &Table)> {
        self.entries.iter().map(|entry| (entry.signature, &entry.table))
    }

    /// The memory of the tables that are not borrowed, as of their last return.
    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(&self.homes[..])
    }

    /// The table, which is made if there is none.
    pub fn table_mut(&mut self, signature: Signature) -> &mut Table {
        &mut self.entry_mut(signature).table
    }

    fn entry_mut(&mut self, signature: Signature) -> &mut Entry {
        let position = *self.positions.entry(signature).or_insert_with(|| {
            let table = empty_table(signature);
            self.entries.push(Entry { signature, table, settled_rows: 0, is_unsettled: false, bytes: 0 });
            self.entries.len() as u32 - 1
        });
        let entry = &mut self.entries[position as usize];
        if !std::mem::replace(&mut entry.is_unsettled, true) {
            self.unsettled.push(position);
        }
        entry
    }

    pub fn lend(&mut self, signature: Signature) -> Table {
        self.exchange(signature, empty_table(signature))
    }

    pub fn take_back(&mut self, signature: Signature, table: Table) {
        self.exchange(signature, table);
    }

    fn exchange(&mut self, signature: Signature, table: Table) -> Table {
        let (entry, bytes) = (self.entry_mut(signature), table.bytes());
        let former_bytes = std::mem::replace(&mut entry.bytes, bytes);
        let former = std::mem::replace(&mut entry.table, table);
        self.bytes = self.bytes + bytes - former_bytes;
        former
    }

    /// The rows that are new since the last call.
    pub fn settle(&mut self) -> Vec<Growth> {
        self.unsettled.sort_unstable();
        let settle = |position| {
            let entry = &mut self.entries[position as usize];
            entry.is_unsettled = false;
            let len = entry.table.len();
            (entry.signature, std::mem::replace(&mut entry.settled_rows, len)..len)
        };
        self.unsettled.drain(..).map(settle).filter(|(_, rows)| !rows.is_empty()).collect()
    }

    /// Lets [`Archive::locate`] find these rows.
    pub fn record_homes(&mut self, (signature, rows): Growth) {
        let entry = self.positions[&signature];
        for row in rows {
            let atom = self.entries[entry as usize].table.literal(row);
            if atom != FACT {
                self.homes.resize(self.homes.len().max(atom as usize + 1), None);
                self.homes[atom as usize] = Some(Home { entry, row });
            }
        }
    }

    fn home(&self, atom: Lit) -> Option<Home> {
        *self.homes.get(usize::try_from(atom).ok()?)?
    }

    /// The predicate and the row of the atom that has this number, or had it before it became a fact.
    pub fn locate(&self, atom: Lit) -> Option<(Signature, u32)> {
        self.home(atom).map(|home| (self.entries[home.entry as usize].signature, home.row))
    }

    pub fn make_fact(&mut self, atom: Lit) {
        if let Some(Home { entry, row }) = self.home(atom) {
            self.homes[atom as usize] = None;
            self.entries[entry as usize].table.set_literal(row, FACT);
        }
    }

    /// Takes atoms out of their tables. It costs the rows that came after them, which are few if
    /// the atoms are recent.
    pub fn remove(&mut self, atoms: impl Iterator<Item = Lit>, symbols: &Symbols) {
        let mut doomed: Vec<Home> = Vec::new();
        for atom in atoms {
            let Some(home) = self.home(atom) else { continue };
            self.homes[atom as usize] = None;
            if self.entries[home.entry as usize].table.literal(home.row) == atom {
                doomed.push(home);
            }
        }
        doomed.sort_unstable();
        for homes in doomed.chunk_by(|a, b| a.entry == b.entry) {
            let rows: Vec<u32> = homes.iter().map(|home| home.row).collect();
            let entry = &mut self.entries[homes[0].entry as usize];
            entry.settled_rows -= rows.partition_point(|&row| row < entry.settled_rows) as u32;
            remove_rows(&mut entry.table, &rows, symbols);
            let moved = (entry.signature, rows[0]..entry.table.len());
            self.record_homes(moved);
        }
    }
}

/// `rows` is sorted and not empty.
fn remove_rows(table: &mut Table, rows: &[u32], symbols: &Symbols) {
    let survivors = (rows[0]..table.len()).filter(|row| rows.binary_search(row).is_err());
    let literals: Vec<Lit> = survivors.clone().map(|row| table.literal(row)).collect();
    let cells: Vec<Symbol> = survivors.flat_map(|row| table.row(row)).copied().collect();
    table.truncate(rows[0], symbols);
    let arity = table.arity();
    for (number, literal) in literals.into_iter().enumerate() {
        let (row, _) = table.insert(&cells[number * arity..][..arity]);
        table.set_literal(row, literal);
    }
}
