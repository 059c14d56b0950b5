//! Sends rules and directives through clingo's backend.

use super::Result;
use super::atoms::AtomMap;
use super::call::{Call, Pace};
use super::clingo::{Backend, Literal};
use crate::ExternalValue;
use crate::completion::RuleSet;
use crate::packed::{Record, Rule};

/// They take the solver about a millisecond.
const STATEMENTS_PER_CHECK: u32 = 1 << 8;

pub(super) type External = (i32, ExternalValue);

pub(super) struct Sender<'a> {
    pub atoms: &'a mut AtomMap,
    pub backend: &'a Backend,
    pub call: &'a Call,
    pace: Pace<'a>,
    /// The head and the body of one rule.
    literals: Vec<Literal>,
}

impl<'a> Sender<'a> {
    pub fn new(atoms: &'a mut AtomMap, backend: &'a Backend, call: &'a Call) -> Sender<'a> {
        Sender { atoms, backend, call, pace: call.pace(STATEMENTS_PER_CHECK), literals: Vec::new() }
    }

    /// The externals come between the rules and the constraints. clasp takes only an atom without rules for an
    /// external, and forgets a rule as soon as a constraint forbids its body.
    pub fn rules(&mut self, set: RuleSet, externals: &[External]) -> Result<()> {
        let RuleSet { rules, constraints, forbidden } = set;
        rules.iter().try_for_each(|rule| self.rule(rule))?;
        drop(rules);
        self.externals(externals)?;
        constraints.drain(|body| self.constraint(body))?;
        // Earlier, these could show clasp that an external is false. It would then ignore a later rule for it.
        forbidden.into_iter().try_for_each(|literal| self.constraint(&[literal]))
    }

    pub fn externals(&mut self, externals: &[External]) -> Result<()> {
        externals.iter().try_for_each(|&(atom, value)| {
            self.pace.step()?;
            self.backend.external(self.atoms.literal(atom, self.backend)?, value)
        })
    }

    /// One in clingo's numbers.
    pub fn plain_rule(&mut self, head: Literal, body: &[Literal]) -> Result<()> {
        self.pace.step().and_then(|()| self.backend.rule(&[head], body))
    }

    pub fn constraint(&mut self, body: &[i32]) -> Result<()> {
        self.rule(Rule::Disjunction { heads: &[], body })
    }

    fn rule(&mut self, rule: Rule<'_>) -> Result<()> {
        let Sender { atoms, backend, pace, literals, .. } = self;
        pace.step()?;
        let body = match rule {
            Rule::Normal { body, .. } | Rule::Choice { body, .. } | Rule::Disjunction { body, .. } => body,
            Rule::Weight { head, bound, body } => {
                return backend.weight_rule(
                    atoms.literal(head, backend)?,
                    bound,
                    &atoms.weighted(body, backend)?,
                );
            }
        };
        literals.clear();
        for &literal in rule.heads().iter().chain(body) {
            literals.push(atoms.literal(literal, backend)?);
        }
        let (heads, body) = literals.split_at(rule.heads().len());
        if let Rule::Choice { .. } = rule { backend.choice(heads, body) } else { backend.rule(heads, body) }
    }

    /// Sends an edge under an atom of its own, which clasp cannot merge with another. When a later step adds edges,
    /// clasp mixes up those that share a literal, and loses answer sets or crashes.
    pub fn distinct_edge(&mut self, from: i32, to: i32, condition: &[i32]) -> Result<()> {
        let Sender { atoms, backend, pace, .. } = self;
        pace.step()?;
        let (mut condition, own) = (atoms.literals(condition, backend)?, backend.atom(None)?);
        backend.choice(&[own], &[])?;
        condition.iter().try_for_each(|&literal| backend.rule(&[], &[own, -literal]))?;
        condition.push(-own);
        backend.rule(&[], &condition)?;
        backend.edge(from, to, &[own])
    }

    /// Sends the record if it is a directive that holds no term, and declares no external.
    pub fn directive(&mut self, record: Record<'_>) -> Result<()> {
        let Sender { atoms, backend, pace, .. } = self;
        pace.step()?;
        match record {
            Record::Minimize { priority, literals } => {
                backend.minimize(priority, &atoms.weighted(literals, backend)?)
            }
            Record::Project(projected) => backend.project(&atoms.literals(projected, backend)?),
            Record::Heuristic { atom, modifier, bias, priority, condition } => {
                let (condition, atom) = (atoms.literals(condition, backend)?, atoms.literal(atom, backend)?);
                backend.heuristic(atom, modifier, bias, priority.unsigned_abs(), &condition)
            }
            Record::Edge { from, to, condition } => {
                backend.edge(from, to, &atoms.literals(condition, backend)?)
            }
            _ => Ok(()),
        }
    }
}
