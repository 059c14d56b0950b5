//! Walks the components in order and grounds each to its fixpoint.
//!
//! Workers only read the tables. What they find comes back as drafts, which the calling thread
//! commits in a fixed order. That is where rows are added and atoms get their numbers.

mod aggregate;
mod atoms;
mod directives;
mod elements;
mod engine;
mod fixpoint;
mod growth;
mod ledger;
mod rule;
mod theory;

use std::borrow::Cow;

use hashbrown::HashMap;

pub(crate) use engine::{Engine, Settings};
pub(crate) use ledger::{Ledger, RuleAccount};

use crate::analysis::Component;
use crate::diagnostic::Span;
use crate::hybrid::Decoupled;
use crate::ir::{Atom, Head, Literal, Node, Origin, Predicate, PredicateId, Rule, Term, Var};
use crate::output::Tag;
use crate::symbol::Signature;
use crate::syntax::FactTable;
use crate::watch::Halt;

/// Work that needs atoms which are derived later, and so waits for the end.
enum Deferred {
    Aggregate(Box<crate::ir::Aggregate>),
    Decoupled(Decoupled),
}

impl Engine<'_> {
    pub fn run(&mut self, components: &[Component], facts: Vec<FactTable>) -> Result<(), Halt> {
        for text in &self.settings.program.theories {
            self.stream.batch.record(Tag::TheoryDefinition, &[&[text.index() as i32]]);
        }
        let predicates = self.load(facts)?;
        let nodes = &self.settings.program.nodes;
        for component in components {
            self.fixpoint(
                component,
                component.nodes.iter().map(|&node| Cow::Borrowed(&nodes[node as usize])),
            )?;
        }
        self.forbid_contradictions(&predicates)?;
        for deferred in std::mem::take(&mut self.deferred) {
            match deferred {
                Deferred::Aggregate(aggregate) => {
                    self.charged(aggregate.origin, |engine| engine.define_reserved(&aggregate))?
                }
                Deferred::Decoupled(rule) => {
                    self.charged(rule.origin, |engine| engine.write_decoupled(rule))?
                }
            }
        }
        self.write_directives()?;
        self.show_atoms()?;
        self.checkpoint()?;
        Ok(self.stream.finish()?)
    }

    /// Makes a table for each predicate, and fills in the plain facts.
    fn load(&mut self, facts: Vec<FactTable>) -> Result<HashMap<Signature, PredicateId>, Halt> {
        for predicate in &self.settings.program.predicates {
            match *predicate {
                Predicate::User(signature) => self.store.add_named(signature),
                Predicate::Hidden(arity) => self.store.add_hidden(arity),
            };
        }
        let mut predicates: HashMap<_, _> =
            self.store.named().map(|(id, signature)| (signature, id)).collect();
        for FactTable { signature, rows, cells } in facts {
            let predicate = *predicates.entry(signature).or_insert_with(|| self.store.add_named(signature));
            let arity = signature.arity as usize;
            for row in 0..rows {
                self.add_fact(predicate, &cells[row * arity..][..arity]);
                self.stream.flush_if_full()?;
            }
            self.checkpoint()?;
        }
        Ok(predicates)
    }

    /// `:- p(X), -p(X).` for each predicate that has both signs.
    fn forbid_contradictions(&mut self, predicates: &HashMap<Signature, PredicateId>) -> Result<(), Halt> {
        let negatives: Vec<_> = self.store.named().filter(|(_, signature)| signature.negative).collect();
        for (negative, signature) in negatives {
            let Some(&positive) = predicates.get(&signature.negated()) else { continue };
            let arguments: Vec<Term> = (0..signature.arity).map(|column| Var(column).into()).collect();
            let literal = |predicate| {
                Literal::positive(Atom { predicate, arguments: arguments.clone(), span: Span::default() })
            };
            let rule = Rule::new(Head::FALSE, vec![literal(negative), literal(positive)], Origin::IMPLICIT);
            self.fixpoint(&Component::default(), [Cow::Owned(Node::Rule(rule))].into_iter())?;
        }
        Ok(())
    }

    fn write_decoupled(&mut self, rule: Decoupled) -> Result<(), Halt> {
        let (mut bench, stream) = self.workbench_and_stream();
        let reports = rule.write(&mut bench, stream)?;
        self.take_reports(reports)?;
        self.checkpoint()
    }

    fn show_atoms(&mut self) -> Result<(), Halt> {
        let shown: Option<hashbrown::HashSet<_>> =
            self.settings.program.shown.as_ref().map(|shown| shown.iter().collect());
        let is_shown = |signature: &Signature| shown.as_ref().is_none_or(|shown| shown.contains(signature));
        for (predicate, signature) in self.store.named().filter(|(_, signature)| is_shown(signature)) {
            let table = &self.store[predicate];
            for row in 0..table.len() {
                self.stream.batch.atom(Tag::ShowAtom, table.literal(row), signature, table.row(row));
                self.stream.flush_if_full()?;
                if row % 4096 == 4095 {
                    self.settings.watch.check_time()?;
                }
            }
        }
        Ok(())
    }
}
