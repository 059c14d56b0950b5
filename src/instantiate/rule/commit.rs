//! Runs a rule's join wave by wave, and commits the drafts of each wave in order.

use std::ops::Range;

use super::draft::{Draft, Drafter, Role};
use crate::instantiate::Engine;
use crate::ir::{Head, Rule};
use crate::join::{Agenda, Context, Outcome, Plan, Slice};
use crate::store::FACT;
use crate::watch::Halt;

/// With fewer matches, there are no cache misses to overlap by looking up heads in a pass of their own.
const WORTH_A_PASS: u64 = 8;

/// A join in progress.
struct Join<'j> {
    rule: &'j Rule,
    plan: &'j Plan,
    windows: &'j [Range<u32>],
    work: u64,
    /// Most matches of the last wave had a new head, which would only be looked for twice.
    expects_new_heads: bool,
}

impl Join<'_> {
    #[inline]
    fn draft(&self, slice: Slice, context: Context<'_>) -> (Outcome, Draft) {
        let Join { rule, plan, windows, .. } = *self;
        let mut drafter = Drafter { head: &rule.head, plan, draft: Draft::default() };
        let outcome = plan.run_slice(Context { windows, ..context }, slice, &mut drafter);
        // Looking keeps the other atoms of a satisfied disjunction out of the tables.
        if !self.expects_new_heads && outcome.matches >= WORTH_A_PASS || rule.head.atoms().len() > 1 {
            drafter.draft.look_up_heads(&rule.head, context.store);
        }
        (outcome, drafter.draft)
    }
}

impl Engine<'_> {
    pub(super) fn join(&mut self, rule: &Rule, plan: &Plan, windows: &[Range<u32>]) -> Result<(), Halt> {
        let mut join = Join { rule, plan, windows, work: 0, expects_new_heads: false };
        // Most joins end within their first slice.
        let mut first = [join.draft(plan.whole(), self.context())];
        let mut agenda = Agenda::after(&mut first[0].0);
        self.commit_wave(&mut join, &mut first)?;
        while let Some(wave) = agenda.next_wave() {
            let context = self.context();
            let draft = |slice: &Slice| join.draft(slice.clone(), context);
            let mut results = self.settings.workers.map(&wave, draft, || self.stream.help());
            agenda.absorb(&wave, results.iter_mut().map(|(outcome, _)| outcome));
            self.commit_wave(&mut join, &mut results)?;
        }
        Ok(())
    }

    fn commit_wave(&mut self, join: &mut Join<'_>, results: &mut [(Outcome, Draft)]) -> Result<(), Halt> {
        let rule = join.rule;
        let (rows_before, mut matches) = (self.head_rows(rule), 0);
        for (outcome, draft) in results {
            if !outcome.reports.is_empty() {
                self.take_reports(std::mem::take(&mut outcome.reports))?;
            }
            self.commit(rule, draft)?;
            join.work += outcome.work;
            matches += outcome.matches;
        }
        join.expects_new_heads = 2 * (self.head_rows(rule) - rows_before) > matches;
        self.ledger.book_matches(rule.origin, matches);
        self.ledger.book_join(rule.origin, join.work, join.plan, &rule.body);
        self.checkpoint()
    }

    fn head_rows(&self, rule: &Rule) -> u64 {
        rule.head.atoms().first().map_or(0, |atom| self.store[atom.predicate].len().into())
    }

    fn commit(&mut self, rule: &Rule, draft: &mut Draft) -> Result<(), Halt> {
        let Draft { derived, derived_count, requests, arguments, .. } = draft;
        if let [atom] = rule.head.atoms() {
            let (predicate, arity) = (atom.predicate, atom.arguments.len());
            let tuples = (0..*derived_count).map(|number| &derived[number * arity..][..arity]);
            match rule.head {
                Head::Candidate(_) => tuples.for_each(|tuple| _ = self.add_atom(predicate, tuple)),
                _ => tuples.for_each(|tuple| self.add_fact(predicate, tuple)),
            }
        }
        if draft.batch.len() == 0 {
            return Ok(());
        }
        let (mut batch, mut arguments) = (std::mem::take(&mut draft.batch), &arguments[..]);
        for request in requests.iter() {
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
