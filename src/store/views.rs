//! Hidden tables that are computed from the rows of another, one row at a time.
//!
//! A view belongs to its source, so all plans share it, and it only ever reads the rows that are
//! new. It may keep tuples whose rows have been removed.

use super::table::{Home, View};
use super::{Formula, PredicateId, Store, Table};
use crate::symbol::Symbols;

/// A view is dropped once this many steps in a row have borrowed its source and not asked for it.
/// Those with a step's parameter in their formula would otherwise pile up.
const MAX_IDLE_STEPS: u32 = 4;

impl View {
    /// Takes the view's table out of a store that ends. Tells whether the view is worth keeping.
    pub fn park(&mut self, tables: &mut [Table]) -> bool {
        match &mut self.home {
            Home::Store(predicate) => {
                let table = std::mem::replace(&mut tables[predicate.index()], Table::new(None, 0));
                self.home = Home::Parked { table: Box::new(table), idle_steps: 0 };
                true
            }
            Home::Parked { idle_steps, .. } => {
                *idle_steps += 1;
                *idle_steps < MAX_IDLE_STEPS
            }
            Home::None => false,
        }
    }
}

impl Table {
    /// How many rows [`Store::view`] would have to read.
    pub fn rows_missing_from_view(&self, columns: &[Formula]) -> u32 {
        self.len() - self.views.iter().find(|view| view.columns == columns).map_or(0, |view| view.covered)
    }
}

impl Store {
    /// A predicate whose facts are the values of the formulas for all rows of `source` so far. `None`
    /// if one is undefined.
    pub fn view(
        &mut self,
        source: PredicateId,
        columns: Vec<Formula>,
        symbols: &Symbols,
    ) -> Option<PredicateId> {
        let views = &mut self[source].views;
        let known = views.iter().position(|view| view.columns == columns).map(|at| views.swap_remove(at));
        let mut view = known.unwrap_or_else(|| {
            let table = Box::new(Table::new(None, columns.len()));
            View { columns, covered: 0, home: Home::Parked { table, idle_steps: 0 } }
        });
        let predicate = match std::mem::replace(&mut view.home, Home::None) {
            Home::Store(predicate) => Some(predicate),
            Home::Parked { table, .. } => Some(self.add(*table)),
            Home::None => None,
        };
        let predicate =
            predicate.filter(|&predicate| self.extend_view(predicate, &view, source, symbols).is_some());
        view.home = predicate.map_or(Home::None, Home::Store);
        view.covered = self[source].len();
        self[source].views.push(view);
        predicate
    }

    fn extend_view(
        &mut self,
        predicate: PredicateId,
        view: &View,
        source: PredicateId,
        symbols: &Symbols,
    ) -> Option<()> {
        let mut tuple = Vec::new();
        for row in view.covered..self[source].len() {
            tuple.clear();
            for formula in &view.columns {
                tuple.push(formula.value(self[source].row(row), symbols)?);
            }
            self[predicate].insert(&tuple);
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::{Formula, MAX_IDLE_STEPS};
    use crate::store::{Archive, Store};
    use crate::symbol::{BinaryOp, Signature, Symbol, Symbols};

    fn halves() -> Vec<Formula> {
        let two = Formula::Value(Symbol::small(2).unwrap());
        vec![Formula::Binary(BinaryOp::Divide, Box::new([Formula::Column(0), two]))]
    }

    #[test]
    fn a_view_follows_its_source_through_steps_until_nobody_asks_for_it() {
        let (symbols, mut archive) = (Symbols::new(), Archive::default());
        for step in 0..3 {
            let mut store = Store::default();
            let source = store.add_named(Signature::tuple(1), &mut archive);
            (10 * step..10 * step + 10)
                .for_each(|number| _ = store[source].insert(&[symbols.number(number)]));
            assert_eq!(store[source].rows_missing_from_view(&halves()), 10);
            let view = store.view(source, halves(), &symbols).unwrap();
            assert_eq!(store.view(source, halves(), &symbols), Some(view));
            assert_eq!(i64::from(store[view].len()), 5 * (step + 1));
            store.return_tables(&mut archive);
        }
        for idle_steps in 0..=MAX_IDLE_STEPS {
            let mut store = Store::default();
            let source = store.add_named(Signature::tuple(1), &mut archive);
            let expected = if idle_steps < MAX_IDLE_STEPS { 0 } else { 30 };
            assert_eq!(store[source].rows_missing_from_view(&halves()), expected);
            store.return_tables(&mut archive);
        }
    }
}
