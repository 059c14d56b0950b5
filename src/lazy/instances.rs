//! Writes out a lazy constraint after all, for a solver that turns out not to take it.

use super::Constraint;
use super::propagator::{conclude, sweep};
use super::search::{Slack, Solver};
use super::truth::{Compiled, Truth};
use crate::diagnostic::Diagnostic;
use crate::store::FACT;

/// Takes the instances that a search finds. Literals are those of the ground program.
pub(crate) trait Instances {
    /// Tells whether to go on.
    fn forbid(&mut self, body: &[i32]) -> bool;
    /// As [`Solver::should_stop`].
    fn should_stop(&mut self) -> bool;
}

struct Collector<'a, I> {
    instances: &'a mut I,
    /// What every atom is taken for.
    value: Option<bool>,
    body: Vec<i32>,
}

impl<I: Instances> Solver for Collector<'_, I> {
    fn value(&self, _: i32) -> Option<bool> {
        self.value
    }

    fn add_clause(&mut self, clause: &[i32]) -> bool {
        self.body.clear();
        self.body.extend(clause.iter().map(|literal| -literal));
        self.instances.forbid(&self.body)
    }

    fn should_stop(&mut self) -> bool {
        self.instances.should_stop()
    }
}

impl Constraint {
    /// Visits every instance whose body may hold.
    pub(crate) fn expand(self, instances: &mut impl Instances) -> Result<(), Box<Diagnostic>> {
        let compiled = Compiled::new(self);
        // A row that is both true and false passes in any member.
        let mut truth = Truth::new(&compiled, |_| Some(true));
        for (number, relation) in compiled.constraint.relations.iter().enumerate() {
            for (row, _) in (0..).zip(&relation.literals).filter(|&(_, &literal)| literal != FACT) {
                truth.set(&compiled, number, row, false);
            }
        }
        let collector = &mut Collector { instances, value: Some(true), body: Vec::new() };
        conclude(sweep(&compiled, truth, Slack::None, collector), &compiled).map(drop)
    }

    /// Visits the instances that facts alone violate, and gives the constraint back.
    pub(crate) fn expand_facts(self, instances: &mut impl Instances) -> Result<Constraint, Box<Diagnostic>> {
        let compiled = Compiled::new(self);
        let collector = &mut Collector { instances, value: None, body: Vec::new() };
        conclude(sweep(&compiled, Truth::new(&compiled, |_| None), Slack::None, collector), &compiled)?;
        Ok(compiled.constraint)
    }
}
