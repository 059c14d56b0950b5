//! Lists the values of a column, where knowing one turns a scan into a probe.
//!
//! With `S` bound, no index finds the rows of `p(S-K,K)`, because `S` ties two columns together.
//! A silent atom over the values of `K` lets the planner go through those instead of all rows.

use super::Query;
use crate::diagnostic::Span;
use crate::ir::{Atom, Literal, Term};
use crate::store::{Store, TupleSet};

/// Smaller tables are scanned as they are.
const MIN_ROWS: u32 = 256;

pub(super) fn value_lists(query: &Query<'_>, store: &mut Store) -> Vec<Literal> {
    let mut lists = Vec::new();
    for literal in query.body.iter().filter_map(Literal::as_positive) {
        let Atom { predicate, arguments, .. } = &literal.atom;
        if literal.open || store[*predicate].len() < MIN_ROWS {
            continue;
        }
        let is_tied = |argument: &Term| {
            let Some(variable) = argument.as_variable().filter(|&v| !query.given.contains(v)) else {
                return false;
            };
            let mut sums = arguments.iter().filter(|other| other.has_arithmetic()).map(Term::variables);
            sums.any(|variables| variables.len() > 1 && variables.contains(variable))
        };
        if let Some(column) = arguments.iter().position(is_tied) {
            let (table, mut values) = (&store[*predicate], TupleSet::new(1));
            (0..table.len()).for_each(|row| _ = values.insert(&table.row(row)[column..=column]));
            let arguments = vec![arguments[column].clone()];
            lists.push(Literal::positive(Atom {
                predicate: store.add_facts(values),
                arguments,
                span: Span::default(),
            }));
        }
    }
    lists
}
