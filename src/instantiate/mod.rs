//! Walks the components in order and grounds each to its fixpoint.
//!
//! Workers only read the tables. What they find comes back as drafts, which the calling thread
//! commits in a fixed order. That is where rows are added and atoms get their numbers.
//!
//! An [`Engine`] lasts for one run. What the next run needs stays in the [`History`].

mod aggregate;
mod atoms;
mod directives;
mod elements;
mod engine;
mod fixpoint;
mod growth;
mod history;
mod ledger;
mod rule;
mod settle;
mod theory;
mod tuples;

use std::borrow::Cow;

use hashbrown::HashMap;

pub(crate) use engine::{Engine, Settings};
pub(crate) use history::History;
pub(crate) use ledger::{Ledger, RuleAccount};

use crate::analysis::Component;
use crate::hybrid::Decoupled;
use crate::ir::{AggregateKind, Node, Predicate, TheoryRole};
use crate::output::{Ending, Tag};
use crate::syntax::FactTable;
use crate::watch::Halt;

/// Work that needs atoms which are derived later, and so waits for the end.
enum Deferred {
    Aggregate(Box<crate::ir::Aggregate>),
    Decoupled(Decoupled),
}

impl Engine<'_> {
    pub fn run(&mut self, components: &[Component], facts: Vec<FactTable>) -> Result<(), Halt> {
        let grounded = self.ground(components, facts);
        std::mem::take(&mut self.store).return_tables(&mut self.history.archive);
        grounded?;
        self.settle()?;
        self.checkpoint()?;
        self.stream.close(self.settings.ending)?;
        (self.history.pending, self.history.definitions) = self.stream.hand_over();
        if self.settings.ending == Ending::Step {
            self.history.end_step(self.settings.symbols);
        }
        Ok(())
    }

    fn ground(&mut self, components: &[Component], facts: Vec<FactTable>) -> Result<(), Halt> {
        let program = self.settings.program;
        for text in &program.theories {
            self.stream.batch.record(Tag::TheoryDefinition, &[&[text.index() as i32]]);
        }
        let is_body_theory_atom = |node: &Node| matches!(node, Node::Aggregate(atom) if matches!(atom.kind, AggregateKind::Theory(TheoryRole::Body, _)));
        if program.nodes.iter().any(is_body_theory_atom) {
            let first_atom = self.stream.batch.peek_atom();
            self.stream.audit().track_uses(first_atom);
        }
        self.load(facts)?;
        for component in components {
            self.fixpoint(
                component,
                component.nodes.iter().map(|&node| Cow::Borrowed(&program.nodes[node as usize])),
            )?;
        }
        // A theory atom in a body is only written if a statement uses it, so those come last.
        let is_theory_atom = |work: &Deferred| matches!(work, Deferred::Aggregate(atom) if matches!(atom.kind, AggregateKind::Theory(..)));
        let (theory_atoms, others) = std::mem::take(&mut self.deferred).into_iter().partition(is_theory_atom);
        self.catch_up(others)?;
        self.write_directives()?;
        self.catch_up(theory_atoms)?;
        if !self.settings.is_last() {
            let named: Vec<_> = self.store.named().collect();
            named.into_iter().for_each(|(predicate, _)| self.store[predicate].forget_promises());
        }
        Ok(())
    }

    /// Gives each predicate its table, and fills in the plain facts.
    fn load(&mut self, facts: Vec<FactTable>) -> Result<(), Halt> {
        for predicate in &self.settings.program.predicates {
            match *predicate {
                Predicate::User(signature) => self.store.add_named(signature, &mut self.history.archive),
                Predicate::Hidden(arity) => self.store.add_hidden(arity),
            };
        }
        let mut predicates: HashMap<_, _> =
            self.store.named().map(|(id, signature)| (signature, id)).collect();
        for FactTable { signature, rows, cells } in facts {
            let borrow = || self.store.add_named(signature, &mut self.history.archive);
            let predicate = *predicates.entry(signature).or_insert_with(borrow);
            let arity = signature.arity as usize;
            for row in 0..rows {
                self.add_fact(predicate, &cells[row * arity..][..arity]);
                self.stream.flush_if_full()?;
            }
            self.checkpoint()?;
        }
        Ok(())
    }

    fn catch_up(&mut self, deferred: Vec<Deferred>) -> Result<(), Halt> {
        deferred.into_iter().try_for_each(|work| match work {
            Deferred::Aggregate(aggregate) => {
                self.charged(aggregate.origin, |engine| engine.define_reserved(&aggregate))
            }
            Deferred::Decoupled(rule) => self.charged(rule.origin, |engine| engine.write_decoupled(rule)),
        })
    }

    fn write_decoupled(&mut self, rule: Decoupled) -> Result<(), Halt> {
        let (mut bench, stream) = self.workbench_and_stream();
        let reports = rule.write(&mut bench, stream)?;
        self.take_reports(reports)?;
        self.checkpoint()
    }

    fn settle(&mut self) -> Result<(), Halt> {
        let (archive, shown) = (&mut self.history.archive, self.settings.program.shown.as_deref());
        let growth = archive.settle();
        settle::forbid_contradictions(&growth, archive, &mut self.stream)?;
        settle::show_atoms(&growth, shown, archive, &mut self.stream, self.settings.watch)?;
        if !self.settings.is_last() {
            growth.iter().for_each(|rows| archive.record_homes(rows.clone()));
            self.history.latest = growth;
        }
        Ok(())
    }
}
