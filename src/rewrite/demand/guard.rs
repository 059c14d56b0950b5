//! What keeps a definition to the values that are needed.

use super::binding::{Columns, project};
use crate::ir::{Atom, Literal, PredicateId, Rule, Sign};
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

    /// The rule for the heads that this guard admits and none of the `earlier` ones does, so that no instance is
    /// written twice.
    pub fn put_on(&self, rule: &Rule, earlier: &[Guard]) -> Rule {
        let literal = |sign, guard: &Guard| {
            let arguments = project(&rule.head.atoms()[0], &guard.columns);
            Literal::signed(sign, Atom { predicate: guard.table, arguments, span: Default::default() })
        };
        let mut body = [&[literal(Sign::Positive, self)], &rule.body[..]].concat();
        body.extend(earlier.iter().map(|guard| literal(Sign::Not, guard)));
        Rule::new(rule.head.clone(), body, rule.origin)
    }
}
