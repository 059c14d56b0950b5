//! Facts about a rule that need no estimate.

use crate::ir::{Literal, Rule, Sign, VarSet, variables_of};
use crate::store::Store;
use crate::tuning::or_tiny;

/// With this many positive atoms, the errors of the planner's guesses multiply beyond use.
const LONG_BODY: usize = or_tiny(8, 5);

/// Whether every match of the body is true for sure, as far as the tables show.
pub(crate) fn is_stratified(body: &[Literal], store: &Store) -> bool {
    body.iter().filter_map(Literal::as_atom).all(|literal| {
        literal.silent
            || store[literal.atom.predicate].has_only_facts()
                && (literal.sign == Sign::Positive || !literal.open)
    })
}

pub(super) fn cliques(rule: &Rule) -> Vec<VarSet> {
    rule.body.iter().map(Literal::variables).collect()
}

pub(super) fn largest_arity(rule: &Rule) -> usize {
    let in_body = rule.body.iter().filter_map(Literal::as_atom).map(|literal| &literal.atom);
    in_body.chain(rule.head.atoms()).map(|atom| atom.arguments.len()).max().unwrap_or(0)
}

/// Whether no single literal, nor the head, holds all variables. Only then is there anything to gain.
pub(super) fn is_wider_than_its_literals(rule: &Rule) -> bool {
    let all = variables_of(&rule.body).len();
    rule.head.variables().len() < all && rule.body.iter().all(|literal| literal.variables().len() < all)
}

pub(super) fn is_long(rule: &Rule) -> bool {
    rule.body.iter().filter_map(Literal::as_positive).count() >= LONG_BODY
}

/// Whether a comparison or an interval of the body has arithmetic, or could hide some.
pub(super) fn computes(body: &[Literal]) -> bool {
    body.iter().any(|literal| match literal {
        Literal::Compare(_, sides) => sides.iter().any(|side| side.has_arithmetic()),
        Literal::Range(..) => literal.variables().len() > 1,
        Literal::Atom(_) | Literal::Call(..) => false,
    })
}
