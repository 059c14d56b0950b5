//! Puts the body of a predicate that only carries a value in the place of its atoms.
//!
//! ```text
//! load(M,S) :- machine(M), S = #sum {..}.
//! :- load(A,X), limit(A,L), X > L.
//! ```
//!
//! gives
//!
//! ```text
//! :- machine(A), X = #sum {..}, limit(A,L), X > L.
//! ```

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::draft::Obstacle;
use crate::ir::{Atom, Literal, PredicateId, Rule, Term, first_unused};
use crate::symbol::Relation;

/// Carriers that each read two others would make a body grow exponentially.
const MAX_UNFOLDINGS: usize = 32;

/// By the index of their predicates.
#[derive(Default)]
pub(super) struct Carriers<'a>(BTreeMap<usize, &'a Rule>);

impl<'a> Carriers<'a> {
    pub fn add(&mut self, predicate: PredicateId, rule: &'a Rule) {
        self.0.insert(predicate.index(), rule);
    }

    pub fn defines(&self, predicate: PredicateId) -> bool {
        self.0.contains_key(&predicate.index())
    }

    pub fn rules(&self) -> impl Iterator<Item = (PredicateId, &'a Rule)> {
        self.0.iter().map(|(&index, &rule)| (PredicateId::new(index), rule))
    }

    /// Whether the literal can be unfolded.
    pub fn has(&self, literal: &Literal) -> bool {
        self.definition(literal).is_some()
    }

    fn definition<'l>(&self, literal: &'l Literal) -> Option<(&'l Atom, &'a Rule)> {
        let atom = &literal.as_positive().filter(|literal| !literal.open)?.atom;
        Some((atom, self.0.get(&atom.predicate.index())?))
    }

    /// Unfolds all but the literals at the `kept` positions. Also tells for each literal of the new
    /// body the position that it comes from.
    pub fn unfold(&self, rule: &Rule, kept: &[usize]) -> Result<(Rule, Vec<usize>), Obstacle> {
        let (mut body, mut sources) = (Vec::new(), Vec::new());
        let (mut unused, mut unfoldings) = (first_unused(&rule.body), 0);
        for (position, literal) in rule.body.iter().enumerate() {
            let mut pending = vec![literal.clone()];
            while let Some(literal) = pending.pop() {
                match self.definition(&literal).filter(|_| !kept.contains(&position)) {
                    Some(_) if unfoldings == MAX_UNFOLDINGS => return Err(Obstacle(position)),
                    Some((atom, definition)) => {
                        pending.extend(instance(definition, atom, unused).into_iter().rev());
                        unused += first_unused(&definition.body);
                        unfoldings += 1;
                    }
                    None => {
                        body.push(literal);
                        sources.push(position);
                    }
                }
            }
        }
        Ok((Rule::new(rule.head.clone(), body, rule.origin), sources))
    }
}

/// The body of the definition for this atom, with its own variables numbered from `offset` on.
fn instance(definition: &Rule, atom: &Atom, offset: u32) -> Vec<Literal> {
    let mut definition = definition.clone();
    definition.substitute(&|variable| Some(variable.shifted(offset).into()));
    let (mut images, mut equations) = (HashMap::new(), Vec::new());
    for (parameter, argument) in definition.head.atoms()[0].arguments.iter().zip(&atom.arguments) {
        match (parameter, argument) {
            (Term::Variable(variable), Term::Variable(_) | Term::Value(_))
                if !images.contains_key(variable) =>
            {
                images.insert(*variable, argument.clone());
            }
            _ => equations.push(Literal::Compare(Relation::Equal, [argument.clone(), parameter.clone()])),
        }
    }
    definition.body.extend(equations);
    definition.substitute(&|variable| images.get(&variable).cloned());
    definition.body
}
