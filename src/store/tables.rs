//! The tables of one run.

use super::{Archive, PredicateId, Table, TupleSet};
use crate::symbol::Signature;

#[derive(Default)]
pub(crate) struct Store {
    tables: Vec<Table>,
}

impl Store {
    /// Borrows the predicate's table, until [`Store::return_tables`].
    pub fn add_named(&mut self, signature: Signature, archive: &mut Archive) -> PredicateId {
        self.add(archive.lend(signature))
    }

    /// Ends the step: the user's tables go back with their views, and other hidden ones are dropped.
    pub fn return_tables(mut self, archive: &mut Archive) {
        for source in 0..self.tables.len() {
            let mut views = std::mem::take(&mut self.tables[source].views);
            views.retain_mut(|view| view.park(&mut self.tables));
            self.tables[source].views = views;
        }
        for table in self.tables {
            if let Some(signature) = table.signature {
                archive.take_back(signature, table);
            }
        }
    }

    pub fn add_hidden(&mut self, arity: usize) -> PredicateId {
        self.add(Table::new(None, arity))
    }

    /// A hidden predicate that has these facts.
    pub fn add_facts(&mut self, tuples: TupleSet) -> PredicateId {
        let predicate = self.add_hidden(tuples.arity());
        self[predicate].tuples = tuples;
        predicate
    }

    pub(super) fn add(&mut self, table: Table) -> PredicateId {
        self.tables.push(table);
        PredicateId::new(self.tables.len() - 1)
    }

    /// The user's predicates, in the order of their creation.
    pub fn named(&self) -> impl Iterator<Item = (PredicateId, Signature)> {
        let numbered = self.tables.iter().enumerate();
        numbered.filter_map(|(index, table)| Some((PredicateId::new(index), table.signature?)))
    }

    pub fn bytes(&self) -> usize {
        self.tables.iter().map(Table::bytes).sum()
    }
}

impl std::ops::Index<PredicateId> for Store {
    type Output = Table;

    #[inline]
    fn index(&self, predicate: PredicateId) -> &Table {
        &self.tables[predicate.index()]
    }
}

impl std::ops::IndexMut<PredicateId> for Store {
    #[inline]
    fn index_mut(&mut self, predicate: PredicateId) -> &mut Table {
        &mut self.tables[predicate.index()]
    }
}
