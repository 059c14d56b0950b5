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

use hashbrown::HashMap;

use super::draft::Obstacle;
use crate::ir::{Atom, Literal, PredicateId, Rule, Term, first_unused};
use crate::symbol::Relation;

/// Carriers that each read two others would make a body grow exponentially.
const MAX_UNFOLDINGS: usize = 32;

#[derive(Default)]
pub(super) struct Carriers<'a>(HashMap<PredicateId, &'a Rule>);

pub(super) struct Unfolded {
    pub rule: Rule,
    /// For each literal of the new body, the position in the old one that it comes from.
    pub sources: Vec<usize>,
    /// Those that were unfolded.
    pub carriers: Vec<PredicateId>,
}

impl<'a> Carriers<'a> {
    pub fn add(&mut self, predicate: PredicateId, rule: &'a Rule) {
        self.0.insert(predicate, rule);
    }

    pub fn rule(&self, carrier: PredicateId) -> &'a Rule {
        self.0[&carrier]
    }

    /// Whether the literal can be unfolded.
    pub fn has(&self, literal: &Literal) -> bool {
        self.definition(literal).is_some()
    }

    fn definition<'l>(&self, literal: &'l Literal) -> Option<(&'l Atom, &'a Rule)> {
        let atom = &literal.as_positive().filter(|literal| !literal.open)?.atom;
        Some((atom, self.0.get(&atom.predicate)?))
    }

    /// Unfolds all but the literals at the `kept` positions.
    pub fn unfold(&self, rule: &Rule, kept: &[usize]) -> Result<Unfolded, Obstacle> {
        let (mut body, mut sources) = (Vec::new(), Vec::new());
        let (mut unused, mut carriers) = (first_unused(&rule.body), Vec::new());
        for (position, literal) in rule.body.iter().enumerate() {
            let mut pending = vec![literal.clone()];
            while let Some(literal) = pending.pop() {
                match self.definition(&literal).filter(|_| !kept.contains(&position)) {
                    Some(_) if carriers.len() == MAX_UNFOLDINGS => return Err(Obstacle(position)),
                    Some((atom, definition)) => {
                        pending.extend(instance(definition, atom, unused).into_iter().rev());
                        unused += first_unused(&definition.body);
                        carriers.push(atom.predicate);
                    }
                    None => {
                        body.push(literal);
                        sources.push(position);
                    }
                }
            }
        }
        Ok(Unfolded { rule: Rule::new(rule.head.clone(), body, rule.origin), sources, carriers })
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
