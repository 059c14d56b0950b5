//! Lists the values of a column, where knowing one turns a scan into a probe.
//!
//! With `S` bound, no index finds the rows of `p(S-K,K)`, or those of `p(J,K), |S-K| = J`, because
//! `S` ties two columns together. An atom over the values of `K` lets the planner go through those
//! instead of all rows.

use super::finder::Finder;
use crate::ir::{Atom, Literal, Term, VarSet};
use crate::store::Formula;
use crate::symbol::Relation;
use crate::tuning::or_tiny;

/// Listing the value of a row takes as long as about this many steps of a join.
const STEPS_PER_ROW: f64 = or_tiny(2.0, 0.0);

/// The body with such atoms added, if there are any.
pub(super) fn add(finder: &mut Finder<'_>) -> Option<Vec<Literal>> {
    let equations: Vec<VarSet> =
        finder.written().iter().filter(is_equation).map(Literal::variables).collect();
    let mut lists = Vec::new();
    for (_, atom) in finder.sources() {
        if let Some(column) = tied_column(atom, &equations, &finder.query.given) {
            let arguments = vec![atom.arguments[column].clone()];
            lists.extend(finder.view(atom, vec![Formula::Column(column)], arguments, STEPS_PER_ROW));
        }
    }
    (!lists.is_empty()).then(|| [finder.body, &lists].concat())
}

fn is_equation(literal: &&Literal) -> bool {
    matches!(literal, Literal::Compare(Relation::Equal, sides) if sides.iter().any(Term::has_arithmetic))
}

fn tied_column(atom: &Atom, equations: &[VarSet], given: &VarSet) -> Option<usize> {
    let own = VarSet::of_terms(&atom.arguments).difference(given);
    let sums = atom.arguments.iter().filter(|argument| argument.has_arithmetic()).map(Term::variables);
    let crossing = equations.iter().filter(|tied| tied.intersection(&own).len() > 1 && !tied.is_subset(&own));
    let ties: Vec<VarSet> = sums.filter(|tied| tied.len() > 1).chain(crossing.cloned()).collect();
    atom.arguments.iter().position(|argument| {
        argument.as_variable().is_some_and(|v| own.contains(v) && ties.iter().any(|tied| tied.contains(v)))
    })
}
