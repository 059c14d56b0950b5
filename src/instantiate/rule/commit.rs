//! Runs a rule's join wave by wave, and commits the drafts of each wave in order.

use std::ops::Range;

use super::draft::{Draft, Drafter, Role};
use crate::instantiate::Engine;
use crate::ir::{Head, Rule};
use crate::join::{Agenda, Context, Plan};
use crate::store::FACT;
use crate::watch::Halt;

impl Engine<'_> {
    pub(super) fn join(&mut self, rule: &Rule, plan: &Plan, windows: &[Range<u32>]) -> Result<(), Halt> {
        let mut agenda = Agenda::new(plan);
        let (mut work, mut expects_new_heads) = (0, false);
        while let Some(wave) = agenda.next_wave() {
            let context = Context { windows, ..self.context() };
            let draft = |slice: &_| {
                let mut drafter = Drafter { head: &rule.head, plan, draft: Draft::default() };
                let outcome = plan.run_slice(context, slice, &mut drafter);
                // A new head would only be looked for twice. Looking keeps the other atoms of a
                // satisfied disjunction out of the tables.
                if !expects_new_heads || rule.head.atoms().len() > 1 {
                    drafter.draft.look_up_heads(&rule.head, context.store);
                }
                (outcome, drafter.draft)
            };
            let mut results = self.settings.workers.map(&wave, draft, || self.stream.help());
            agenda.absorb(&wave, results.iter_mut().map(|(outcome, _)| outcome));

            let (rows_before, mut matches) = (self.head_rows(rule), 0);
            for (outcome, draft) in results {
                self.take_reports(outcome.reports)?;
                self.commit(rule, draft)?;
                work += outcome.work;
                matches += outcome.matches;
            }
            expects_new_heads = 2 * (self.head_rows(rule) - rows_before) > matches;
            self.ledger.book_matches(rule.origin, matches);
            self.ledger.book_join(rule.origin, work, plan, &rule.body);
            self.checkpoint()?;
        }
        Ok(())
    }

    fn head_rows(&self, rule: &Rule) -> u64 {
        rule.head.atoms().first().map_or(0, |atom| self.store[atom.predicate].len().into())
    }

    fn commit(&mut self, rule: &Rule, draft: Draft) -> Result<(), Halt> {
        let Draft { mut batch, derived, derived_count, requests, arguments } = draft;
        if let [atom] = rule.head.atoms() {
            let (predicate, arity) = (atom.predicate, atom.arguments.len());
            let tuples = (0..derived_count).map(|number| &derived[number * arity..][..arity]);
            match rule.head {
                Head::Candidate(_) => tuples.for_each(|tuple| _ = self.add_atom(predicate, tuple)),
                _ => tuples.for_each(|tuple| self.add_fact(predicate, tuple)),
            }
        }
        let mut arguments = &arguments[..];
        for request in &requests {
            let tuple = arguments
                .split_off(..self.store[request.predicate].arity())
                .expect("a tuple for each request");
            let atom = match request.role {
                Role::Head => self.add_atom(request.predicate, tuple),
                Role::Not | Role::NotNot => self.number_atom(request.predicate, tuple),
            };
            let word = match (request.role, atom) {
                (Role::Head | Role::Not, FACT) => {
                    batch.void(request.record as usize);
                    continue;
                }
                (Role::NotNot, FACT) => self.stream.batch.define(&[]),
                (Role::NotNot, _) => self.double_negation(atom),
                (Role::Not, _) => -atom,
                (Role::Head, _) => atom,
            };
            batch.patch(request.word as usize, word);
        }
        match &rule.head {
            Head::Directive(directive, terms) => self.collect(*directive, terms.len(), rule.origin, batch),
            _ => self.stream.append(batch)?,
        }
        Ok(())
    }
}
