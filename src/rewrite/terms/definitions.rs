//! Removes what only stands between the terms that a rule compares.
//!
//! ```text
//! :- at(a,S), at(b,T), Gap = T-S, Gap = 0..6.
//! :- at(a,S), at(b,T), 0 <= T-S, T-S <= 6.
//! ```

use super::Numbers;
use crate::ir::{Literal, Rule, Term, Var, is_safe, variables_of};
use crate::symbol::Relation;

/// Spells out each interval that only tests a computed value, or has computed limits. Tells whether there was one.
pub(in crate::rewrite) fn intervals_to_comparisons(body: &mut Vec<Literal>, numbers: &Numbers<'_>) -> bool {
    let in_atoms = variables_of(body.iter().filter(|literal| literal.as_atom().is_some()));
    let before = body.len();
    for position in (0..before).rev() {
        let Literal::Range(terms, _) = &body[position] else { continue };
        let [value, low, high] = &**terms;
        let ties_variables = body[position].variables().len() > 1 || !value.is_bound_by(&in_atoms);
        // Only integers lie between two integers.
        if ties_variables && numbers.is_integer(low) && numbers.is_integer(high) {
            let at_most =
                |a: &Term, b: &Term| Literal::Compare(Relation::LessOrEqual, [a.clone(), b.clone()]);
            let tests = [at_most(low, value), at_most(value, high)];
            let respelt = [&body[..position], &tests, &body[position + 1..]].concat();
            if is_safe(&respelt) {
                *body = respelt;
            }
        }
    }
    body.len() > before
}

/// Puts the term of each equation `V = term` in the place of `V`, if that `may_go`: it is asked with the
/// rule, the other literals of its body, the variable and the term. Returns those pairs, in order.
///
/// Each term can double the size of the rule, so at most `limit` of them are more than a variable.
pub(in crate::rewrite) fn inline(
    rule: &mut Rule,
    limit: usize,
    may_go: impl Fn(&Rule, &[Literal], Var, &Term) -> bool,
) -> Vec<(Var, Term)> {
    let mut inlined: Vec<(Var, Term)> = Vec::new();
    while inlined.iter().filter(|(_, term)| term.as_variable().is_none()).count() < limit
        && let Some((rest, variable, term)) =
            (0..rule.body.len()).find_map(|at| definition(at, rule, &may_go))
    {
        rule.body = rest;
        rule.substitute(&|other| (other == variable).then(|| term.clone()));
        inlined.push((variable, term));
    }
    inlined
}

/// The other literals, the variable and its term, if the literal at this position may go.
fn definition(
    position: usize,
    rule: &Rule,
    may_go: impl Fn(&Rule, &[Literal], Var, &Term) -> bool,
) -> Option<(Vec<Literal>, Var, Term)> {
    let Literal::Compare(Relation::Equal, [left, right]) = &rule.body[position] else { return None };
    let rest = [&rule.body[..position], &rule.body[position + 1..]].concat();
    let read = variables_of(&rest).union(&rule.head.variables());
    let (variable, term) = [(left, right), (right, left)].into_iter().find_map(|(name, term)| {
        let variable = name.as_variable().filter(|&variable| !term.variables().contains(variable))?;
        // An undefined term must still drop the instance, so it has to stand somewhere.
        let is_kept = read.contains(variable) || !term.has_arithmetic();
        (is_kept && may_go(rule, &rest, variable, term)).then(|| (variable, term.clone()))
    })?;
    Some((rest, variable, term))
}
