//! Removes what only stands between the terms that a rule compares.
//!
//! ```text
//! :- at(a,S), at(b,T), Gap = T-S, Gap = 0..6.
//! :- at(a,S), at(b,T), 0 <= T-S, T-S <= 6.
//! ```

use super::Numbers;
use crate::ir::{Literal, Term, Var, VarSet, bind_all, variables_of};
use crate::symbol::Relation;

/// Each definition can double the size of the terms.
const MAX_INLINED: usize = 6;

fn is_safe(body: &[Literal]) -> bool {
    let mut bound = VarSet::default();
    bind_all(body, &mut bound);
    variables_of(body).is_subset(&bound)
}

/// Spells out each interval that only tests a computed value, or has computed limits. Tells whether there was one.
pub(super) fn intervals_to_comparisons(body: &mut Vec<Literal>, numbers: &Numbers<'_>) -> bool {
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

/// Replaces each variable that only comparisons read by its definition. Tells whether there was one.
pub(super) fn inline(body: &mut Vec<Literal>, head: &VarSet) -> bool {
    let others = body.iter().filter(|literal| !matches!(literal, Literal::Compare(..)));
    let needed = variables_of(others).union(head);
    let before = body.len();
    for _ in 0..MAX_INLINED {
        let Some(shorter) = (0..body.len()).find_map(|position| without(position, body, &needed)) else {
            break;
        };
        *body = shorter;
    }
    body.len() < before
}

/// The body without the literal at this position, if that is a definition.
fn without(position: usize, body: &[Literal], needed: &VarSet) -> Option<Vec<Literal>> {
    let Literal::Compare(Relation::Equal, [left, right]) = &body[position] else { return None };
    let mut rest = [&body[..position], &body[position + 1..]].concat();
    // A definition that nothing reads still drops the instances where it is undefined.
    let read = variables_of(&rest).difference(needed);
    let (variable, value) = [(left, right), (right, left)].into_iter().find_map(|(name, value)| {
        let is_defined = |&variable: &Var| read.contains(variable) && !value.variables().contains(variable);
        Some((name.as_variable().filter(is_defined)?, value))
    })?;
    for literal in &mut rest {
        if let Literal::Compare(_, sides) = literal {
            sides.iter_mut().for_each(|side| substitute(side, variable, value));
        }
    }
    is_safe(&rest).then_some(rest)
}

fn substitute(term: &mut Term, variable: Var, value: &Term) {
    let children = match term {
        Term::Variable(own) if *own == variable => return *term = value.clone(),
        Term::Variable(_) | Term::Value(_) => return,
        Term::Function(_, arguments) => &mut arguments[..],
        Term::Unary(_, operand, _) => std::slice::from_mut(&mut **operand),
        Term::Binary(_, operands, _) => &mut operands[..],
    };
    children.iter_mut().for_each(|child| substitute(child, variable, value));
}
