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
mod import;
mod ledger;
mod narrow;
mod preserve;
mod rule;
mod settle;
mod theory;
mod tuples;

use std::borrow::Cow;
use std::sync::Arc;

use hashbrown::HashMap;

pub(crate) use engine::{Engine, Settings};
pub(crate) use history::History;
pub(crate) use ledger::{Ledger, RuleAccount};
pub use preserve::PreserveFacts;

use crate::analysis::Component;
use crate::demand::{Agenda, Eagerness};
use crate::hybrid::{Decoupled, Strategy, Written};
use crate::ir::{AggregateKind, Node, Predicate, TheoryRole};
use crate::output::{Ending, Tag};
use crate::syntax::FactTable;
use crate::syntax::aspif::GroundProgram;
use crate::watch::Halt;

/// Work that needs atoms which are derived later, and so waits for the end.
enum Deferred {
    Aggregate(Box<crate::ir::Aggregate>),
    Decoupled(Decoupled),
}

/// What a run grounds, besides the rules of its settings.
pub(crate) struct Work<'a> {
    pub components: &'a [Component],
    pub facts: Vec<FactTable>,
    pub ground_programs: Vec<Arc<GroundProgram>>,
    /// Whether the caller has no use for hidden atoms.
    pub only_needed: bool,
}

impl<'a> Engine<'a> {
    pub fn run(&mut self, work: Work<'a>) -> Result<(), Halt> {
        let grounded = self.ground(work);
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

    fn ground(&mut self, work: Work<'a>) -> Result<(), Halt> {
        let program = self.settings.program;
        for text in &program.theories {
            self.stream.batch.record(Tag::TheoryDefinition, &[&[text.index() as i32]]);
        }
        let is_body_theory_atom = |node: &Node| matches!(node, Node::Aggregate(atom) if matches!(atom.kind, AggregateKind::Theory(TheoryRole::Body, _)));
        if program.nodes.iter().any(is_body_theory_atom) {
            let first_atom = self.stream.batch.peek_atom();
            self.stream.audit().track_uses(first_atom);
        }
        self.load(work.facts)?;
        work.ground_programs.into_iter().try_for_each(|program| self.import(&program))?;
        match work.only_needed.then(|| self.agenda(work.components)).flatten() {
            Some(agenda) => self.ground_needed(agenda)?,
            None => self.ground_all(work.components)?,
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

    fn ground_all(&mut self, components: &[Component]) -> Result<(), Halt> {
        let nodes = &self.settings.program.nodes;
        components.iter().try_for_each(|component| {
            self.fixpoint(component, component.nodes.iter().map(|&node| Cow::Borrowed(&nodes[node as usize])))
        })
    }

    /// `None` if all atoms are to be derived.
    fn agenda(&self, components: &'a [Component]) -> Option<Agenda<'a>> {
        let eagerness = match self.settings.strategy {
            _ if !self.settings.is_last() || self.history.kept_facts.is_on() => return None,
            Strategy::Standard => return None,
            _ => Eagerness::WhereItPays,
        };
        let exists = |signature| self.history.archive.get(signature).is_some();
        Agenda::new(self.settings.program, components, eagerness, &self.store, exists)
    }

    fn ground_needed(&mut self, mut agenda: Agenda<'a>) -> Result<(), Halt> {
        let mut result = Ok(());
        while result.is_ok()
            && let Some((component, nodes)) = agenda.next(&mut self.workbench())
        {
            result = self.fixpoint(component, nodes.into_iter());
        }
        if self.settings.explains {
            for (origin, demand) in agenda.explain(&self.store, self.settings.symbols) {
                self.ledger.book_demand(origin, demand);
            }
        }
        result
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
        let Written { lazy, reports } = rule.write(&mut bench, stream)?;
        self.take_reports(reports)?;
        if let Some(mut constraint) = lazy {
            let place = self.source_rule(self.current).map(|rule| rule.span);
            constraint.equip(self.settings.symbols, place, self.settings.sources);
            self.stream.send_lazy(constraint)?;
        }
        self.checkpoint()
    }

    fn settle(&mut self) -> Result<(), Halt> {
        let (archive, shown) = (&mut self.history.archive, self.settings.program.shown.as_deref());
        let growth = archive.settle();
        if self.settings.has_narrow_terms {
            // Until the last run, the caller may name hidden atoms too.
            let named = shown.filter(|_| self.settings.is_last());
            narrow::check_atoms(&growth, named, archive, self.settings.program, self.settings.symbols)?;
        }
        settle::forbid_contradictions(&growth, archive, &mut self.stream)?;
        settle::show_atoms(
            &growth,
            shown,
            archive,
            &self.history.kept_facts,
            &mut self.stream,
            self.settings.watch,
        )?;
        if !self.settings.is_last() {
            growth.iter().for_each(|rows| archive.record_homes(rows.clone()));
            self.history.latest = growth;
        }
        Ok(())
    }
}
