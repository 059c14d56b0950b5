//! Runs a rule's join wave by wave, and commits the drafts of each wave in order.

use std::ops::Range;

use super::draft::{Draft, Drafter, Role};
use super::grounder::RuleGrounder;
use crate::ir::{Head, Rule};
use crate::join::{Agenda, Context, Estimate, Outcome, Plan, Slice};
use crate::store::{FACT, Store};
use crate::symbol::Symbol;
use crate::watch::Halt;

/// With fewer matches, there are no cache misses to overlap by looking up heads in a pass of their own.
const WORTH_A_PASS: u64 = 8;

/// What a join needs for its first slice. A fixpoint may start millions of joins that end there.
#[derive(Default)]
pub(super) struct Scratch {
    registers: Vec<Symbol>,
    draft: Draft,
}

/// A join in progress.
pub(super) struct Join<'j> {
    rule: &'j Rule,
    plan: &'j Plan,
    windows: &'j [Range<u32>],
    agenda: Agenda,
    /// The matches and the work so far.
    pub spent: Estimate,
    /// Most matches of the last wave had a new head, which would only be looked for twice.
    expects_new_heads: bool,
}

impl<'j> Join<'j> {
    #[inline]
    pub fn new(rule: &'j Rule, plan: &'j Plan, windows: &'j [Range<u32>]) -> Join<'j> {
        let (agenda, spent) = Default::default();
        Join { rule, plan, windows, agenda, spent, expects_new_heads: false }
    }

    pub fn is_over(&self) -> bool {
        self.agenda.is_empty()
    }

    #[inline]
    fn look_up_heads(&self, outcome: &Outcome, draft: &mut Draft, store: &Store, has_projection: bool) {
        // Looking keeps the other atoms of a satisfied disjunction out of the tables.
        if !self.expects_new_heads && outcome.matches >= WORTH_A_PASS || self.rule.head.atoms().len() > 1 {
            draft.look_up_heads(&self.rule.head, store, has_projection);
        }
    }
}

impl RuleGrounder<'_, '_> {
    #[inline]
    pub(super) fn run_join(&mut self, join: &mut Join<'_>, scratch: &mut Scratch) -> Result<(), Halt> {
        self.start_join(join, scratch)?;
        while !join.is_over() {
            self.run_wave(join)?;
        }
        Ok(())
    }

    pub(super) fn start_join(&mut self, join: &mut Join<'_>, scratch: &mut Scratch) -> Result<(), Halt> {
        let (Join { rule, plan, windows, .. }, Scratch { registers, draft }) = (&*join, &mut *scratch);
        let context = Context { windows, ..self.settings.context(&self.atoms.store) };
        let mut outcome = plan.start(context, registers, &mut Drafter { head: &rule.head, plan, draft });
        join.look_up_heads(&outcome, draft, &self.atoms.store, self.settings.has_projection);
        join.agenda.add_rest(&mut outcome);
        self.commit_wave(join, [(&mut outcome, &mut *draft)])?;
        // Thousands of rules must not each hold on to a large buffer.
        if outcome.matches < WORTH_A_PASS {
            draft.clear()
        } else {
            *draft = Draft::default()
        }
        Ok(())
    }

    pub(super) fn run_wave(&mut self, join: &mut Join<'_>) -> Result<(), Halt> {
        let wave = join.agenda.next_wave();
        let Join { rule, plan, windows, .. } = *join;
        let context = Context { windows, ..self.settings.context(&self.atoms.store) };
        let has_projection = self.settings.has_projection;
        let run = |slice: &Slice| {
            let mut draft = Draft::default();
            let outcome =
                plan.run_slice(context, slice, &mut Drafter { head: &rule.head, plan, draft: &mut draft });
            join.look_up_heads(&outcome, &mut draft, context.store, has_projection);
            (outcome, draft)
        };
        let mut results = self.settings.workers.map(&wave, run, || self.atoms.stream.help());
        join.agenda.absorb(&wave, results.iter_mut().map(|(outcome, _)| outcome));
        self.commit_wave(join, results.iter_mut().map(|(outcome, draft)| (outcome, draft)))
    }

    #[inline]
    fn commit_wave<'r>(
        &mut self,
        join: &mut Join<'_>,
        results: impl IntoIterator<Item = (&'r mut Outcome, &'r mut Draft)>,
    ) -> Result<(), Halt> {
        let rule = join.rule;
        let (rows_before, mut matches) = (self.head_rows(rule), 0);
        for (outcome, draft) in results {
            if !outcome.reports.is_empty() {
                self.supervisor.take_reports(std::mem::take(&mut outcome.reports))?;
            }
            self.commit(rule, draft)?;
            join.spent.work += outcome.work as f64;
            self.supervisor.ledger.join_steps += outcome.work;
            matches += outcome.matches;
        }
        join.spent.matches += matches as f64;
        join.expects_new_heads = 2 * (self.head_rows(rule) - rows_before) > matches;
        self.supervisor.ledger.book_matches(rule.origin, matches);
        self.supervisor.ledger.book_join(rule.origin, join.spent.work as u64, join.plan, &rule.body);
        self.supervisor.checkpoint(self.atoms)
    }

    pub(super) fn head_rows(&self, rule: &Rule) -> u64 {
        rule.head.atoms().first().map_or(0, |atom| self.atoms.store[atom.predicate].len().into())
    }

    fn commit(&mut self, rule: &Rule, draft: &mut Draft) -> Result<(), Halt> {
        let Draft { derived, derived_count, requests, arguments, .. } = draft;
        if let [atom] = rule.head.atoms() {
            let (predicate, arity) = (atom.predicate, atom.arguments.len());
            let tuples = (0..*derived_count).map(|number| &derived[number * arity..][..arity]);
            match rule.head {
                Head::Candidate(_) => tuples.for_each(|tuple| _ = self.atoms.add_atom(predicate, tuple)),
                _ => tuples.for_each(|tuple| self.atoms.add_fact(predicate, tuple)),
            }
        }
        if draft.batch.is_empty() {
            return Ok(());
        }
        let (mut batch, mut arguments) = (std::mem::take(&mut draft.batch), &arguments[..]);
        for request in requests.iter() {
            let tuple = arguments
                .split_off(..self.atoms.store[request.predicate].arity())
                .expect("a tuple for each request");
            let atom = match request.role {
                Role::Head => self.atoms.add_atom(request.predicate, tuple),
                Role::Not | Role::NotNot => self.atoms.number_atom(request.predicate, tuple),
            };
            let word = match (request.role, atom) {
                (Role::Head | Role::Not, FACT) => {
                    batch.void(request.record as usize);
                    continue;
                }
                (Role::NotNot, FACT) => self.atoms.stream.batch.define(&[]),
                (Role::NotNot, _) => self.atoms.double_negation(atom),
                (Role::Not, _) => -atom,
                (Role::Head, _) => atom,
            };
            batch.patch(request.word as usize, word);
        }
        match &rule.head {
            Head::Directive(directive, terms) => {
                self.directives.add(*directive, terms.len(), rule.origin, batch, self.supervisor)
            }
            _ => self.atoms.stream.append(batch)?,
        }
        Ok(())
    }
}
