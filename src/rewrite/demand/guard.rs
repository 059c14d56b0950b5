//! What keeps a definition to the values that are needed.

use super::binding::{Columns, project};
use crate::ir::{Atom, Literal, PredicateId, Rule};
use crate::store::Store;
use crate::symbol::Symbol;

/// A table with the needed values of some arguments.
#[derive(Clone)]
pub(super) struct Guard {
    pub columns: Columns,
    pub table: PredicateId,
}

impl Guard {
    pub fn admits(&self, row: &[Symbol], store: &Store) -> bool {
        let values: Vec<Symbol> = self.columns.iter().map(|&column| row[column]).collect();
        store[self.table].find(&values).is_some()
    }

    pub fn put_on(&self, rule: &Rule) -> Rule {
        let head = &rule.head.atoms()[0];
        let needed =
            Atom { predicate: self.table, arguments: project(head, &self.columns), span: Default::default() };
        Rule::new(rule.head.clone(), [&[Literal::positive(needed)], &rule.body[..]].concat(), rule.origin)
    }
}
