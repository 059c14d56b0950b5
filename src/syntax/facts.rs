//! Plain facts of the `base` part, which bypass the syntax tree.

use hashbrown::HashMap;

use crate::symbol::{Signature, Symbol};

/// The facts of one predicate, in the order read, with any repeats.
#[derive(Clone)]
pub(crate) struct FactTable {
    pub signature: Signature,
    pub rows: usize,
    pub cells: Vec<Symbol>,
}

#[derive(Clone, Default)]
pub(crate) struct Facts {
    /// In the order of each predicate's first fact.
    pub tables: Vec<FactTable>,
    by_signature: HashMap<Signature, usize>,
    /// Facts come in runs of one predicate.
    latest: usize,
}

impl Facts {
    #[inline]
    pub fn push(&mut self, signature: Signature, arguments: &[Symbol]) {
        if self.tables.get(self.latest).is_none_or(|table| table.signature != signature) {
            self.latest = *self.by_signature.entry(signature).or_insert_with(|| {
                self.tables.push(FactTable { signature, rows: 0, cells: Vec::new() });
                self.tables.len() - 1
            });
        }
        let table = &mut self.tables[self.latest];
        table.rows += 1;
        table.cells.extend_from_slice(arguments);
    }

    pub fn defines(&self, signature: Signature) -> bool {
        self.by_signature.contains_key(&signature)
    }
}
