//! Conditions that depend positively on the aggregate or conditional literal that they stand in.
//!
//! That must also hold in the smaller models against which stability is checked, so "this condition is false"
//! cannot always be `not`, which looks at the candidate model alone. Both need "`p` implies `c`" instead, which
//! is an atom `i` with these rules (Cabalar, Pearce and Valverde, 2005):
//!
//! ```text
//! i :- c.      i :- not p.      i | p :- not not c.
//! ```
//!
//! For a conditional literal, `c` is its consequence. For an element that counts against an aggregate, it is the
//! aggregate itself (Alviano, Faber and Gebser, 2015).

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use smallvec::SmallVec;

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

/// Makes the atoms that say that some condition implies one consequence.
pub(super) struct Implications<'a> {
    elements: &'a Elements,
    consequence: Lit,
    /// For some atoms, `not not` of them.
    assumed: HashMap<Lit, Lit>,
}

impl<'a> Implications<'a> {
    pub fn new(elements: &'a Elements, consequence: Lit) -> Implications<'a> {
        Implications { elements, consequence, assumed: HashMap::new() }
    }

    /// Holds where each of the entry's conditions implies the consequence.
    pub fn of_entry(&mut self, entry: usize, writer: &mut Writer<'_>) -> Result<Lit, Stop> {
        let mut implications = SmallVec::<[Lit; 2]>::new();
        for condition in self.elements.conditions(entry, Clause::Condition) {
            if !condition.contains(&self.consequence) {
                implications.push(self.of_condition(condition, writer));
                writer.pace()?;
            }
        }
        Ok(writer.and(implications))
    }

    fn of_condition(&mut self, condition: &[Lit], writer: &mut Writer<'_>) -> Lit {
        let implication = writer.batch.define(&[self.consequence]);
        for &literal in condition {
            let fails = writer.not(literal);
            writer.batch.rule(implication, &[fails]);
        }
        let (recursive, others): (SmallVec<[Lit; 4]>, SmallVec<[Lit; 4]>) =
            condition.iter().copied().partition(|literal| self.elements.recursive_atoms.contains(literal));
        if !recursive.is_empty() {
            // To the solver a disjunction is a support of `p`, so it only applies where the others hold.
            let assumed = |literal: Lit| match literal {
                ..0 => literal,
                atom => *self.assumed.entry(atom).or_insert_with(|| -writer.batch.define(&[-atom])),
            };
            let body: SmallVec<[Lit; 4]> =
                others.into_iter().chain([self.consequence]).map(assumed).collect();
            recursive.into_iter().for_each(|atom| writer.batch.disjunction(&[implication, atom], &body));
        }
        implication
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
    let (mut implications, mut is_absent) = (Implications::new(elements, atom), HashMap::new());
    let is_recursive = |entry| elements.is_recursive(entry, Clause::Condition);
    for inequalities in alternatives {
        let mut body = Vec::new();
        for Inequality { terms, bound } in inequalities {
            // What only loses by true atoms holds in every smaller model, if it holds at all.
            let needs_implications = alternatives.len() > 1
                || terms.iter().any(|&(entry, weight)| weight > 0 && is_recursive(entry));
            let mut positive_terms = Vec::new();
            for &(entry, weight) in terms.iter().filter(|(_, weight)| *weight != 0) {
                let literal = if weight < 0 && needs_implications && is_recursive(entry) {
                    match is_absent.entry(entry) {
                        Entry::Occupied(known) => *known.get(),
                        Entry::Vacant(new) => *new.insert(implications.of_entry(entry, writer)?),
                    }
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
