//! Aggregates whose elements depend positively on the aggregate itself.
//!
//! Such an aggregate must also hold in the smaller models against which stability is checked, so
//! "this element is false" cannot always be `not`, which looks at the candidate model alone. Where
//! it matters, each recursive atom `p` gets a twin `f` for "false here", by saturation:
//!
//! ```text
//! f :- not p.      f :- aggregate.      p | f :- not not aggregate.
//! ```
//!
//! The method is that of Alviano, Faber and Gebser (2015), for rewriting recursive aggregates.

use hashbrown::HashMap;

use super::weights::Weights;
use super::writer::{Stop, Writer};
use crate::diagnostic::Span;
use crate::instantiate::elements::Elements;
use crate::ir::Clause;
use crate::store::Lit;

/// The weights of the true entries add up to the bound or more.
pub(super) struct Inequality {
    pub terms: Vec<(usize, i128)>,
    pub bound: i128,
}

struct Twins<'a> {
    elements: &'a Elements,
    aggregate: Lit,
    assumed: Option<Lit>,
    twins: HashMap<Lit, Lit>,
}

impl<'a> Twins<'a> {
    fn new(elements: &'a Elements, aggregate: Lit) -> Twins<'a> {
        Twins { elements, aggregate, assumed: None, twins: HashMap::new() }
    }

    /// Holds where each of the entry's conditions has a literal that is false here.
    fn falsity(&mut self, entry: usize, writer: &mut Writer<'_>) -> Result<Lit, Stop> {
        let mut refuted = Vec::new();
        for condition in self.elements.conditions(entry, Clause::Condition) {
            let ways: Vec<Lit> = condition.iter().map(|&literal| self.opposite(literal, writer)).collect();
            refuted.extend(writer.or(&ways)?);
            writer.pace()?;
        }
        Ok(writer.and(refuted))
    }

    fn opposite(&mut self, literal: Lit, writer: &mut Writer<'_>) -> Lit {
        if !self.elements.recursive_atoms.contains(&literal) {
            return writer.not(literal);
        }
        let assumed = *self.assumed.get_or_insert_with(|| -writer.batch.define(&[-self.aggregate]));
        *self.twins.entry(literal).or_insert_with(|| {
            let twin = writer.batch.define(&[-literal]);
            writer.batch.rule(twin, &[self.aggregate]);
            writer.batch.disjunction(&[literal, twin], &[assumed]);
            twin
        })
    }
}

/// An atom that holds if all inequalities of some alternative do.
pub(super) fn any_of(
    alternatives: &[Vec<Inequality>],
    elements: &Elements,
    span: Span,
    writer: &mut Writer<'_>,
) -> Result<Lit, Stop> {
    let atom = writer.batch.new_atom();
    let mut twins = Twins::new(elements, atom);
    let is_recursive = |entry| elements.is_recursive(entry, Clause::Condition);
    for inequalities in alternatives {
        let mut body = Vec::new();
        for Inequality { terms, bound } in inequalities {
            // What only loses by true atoms holds in every smaller model, if it holds at all.
            let needs_twins = alternatives.len() > 1
                || terms.iter().any(|&(entry, weight)| weight > 0 && is_recursive(entry));
            let mut positive_terms = Vec::new();
            for &(entry, weight) in terms.iter().filter(|(_, weight)| *weight != 0) {
                let literal = if weight < 0 && needs_twins && is_recursive(entry) {
                    twins.falsity(entry, writer)?
                } else {
                    let literal = writer.entry(elements, entry, Clause::Condition)?;
                    if weight < 0 { writer.not(literal) } else { literal }
                };
                positive_terms.push((literal, weight.abs()));
            }
            let least: i128 = terms.iter().map(|(_, weight)| weight.min(&0)).sum();
            body.push(Weights::new(&positive_terms).at_least(bound - least, span, writer)?);
        }
        writer.batch.rule(atom, &body);
    }
    Ok(atom)
}
