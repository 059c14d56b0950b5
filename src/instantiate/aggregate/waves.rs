//! Evaluates groups in parallel waves, and commits their answers in order.
//!
//! A worker drafts the rules of its groups. Where those far outgrow the elements, as for the values
//! of a sum, it gives up, and the committing thread writes them straight to the output. The bytes
//! are the same either way.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

use super::collect::Collector;
use super::evaluate::{Answers, Evaluator};
use super::grounder::AggregateGrounder;
use super::groups::Due;
use super::writer::{Mode, Stop, Writer};
use crate::ir::{Aggregate, PredicateId};
use crate::join::{Context, SLICE_WORK, SLICES_PER_WAVE};
use crate::output::Batch;
use crate::store::{FACT, Lit};
use crate::tuning::or_tiny;
use crate::watch::Halt;

/// A draft may have this many words more than its elements have bytes. That is twice what a slice aims at.
const DRAFT_WORDS: usize = or_tiny(1 << 16, 16);

/// Writing this many words takes about as long as a step of a join.
const WORDS_PER_STEP: u64 = 4;

/// What the groups of one turn have in common.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub aggregate: &'a Aggregate,
    pub collector: &'a Collector,
    pub mode: Mode,
    /// The table whose rows are answered.
    pub source: PredicateId,
}

impl Job<'_> {
    fn evaluator<'e>(&'e self, context: Context<'e>, watch: &'e crate::watch::Watch<'e>) -> Evaluator<'e> {
        let Job { aggregate, collector, mode, source } = *self;
        Evaluator { aggregate, collector, mode, source: &context.store[source], context, watch }
    }
}

impl AggregateGrounder<'_, '_> {
    /// `due` is ordered by group.
    pub(super) fn evaluate_groups(&mut self, job: Job<'_>, due: &[Due]) -> Result<(), Halt> {
        let groups: Vec<&[Due]> = due.chunk_by(|a, b| a.group == b.group).collect();
        let (mut remaining, mut total_work) = (&groups[..], 0);
        let (mut wave_len, mut groups_per_slice) = (1, 1);
        while !remaining.is_empty() {
            let wave = remaining.split_off(..wave_len.min(remaining.len())).expect("it is that long");
            let slices: Vec<_> = wave.chunks(groups_per_slice).collect();
            let work = self.evaluate_wave(job, &slices)?;
            total_work += work;
            if let Some(plan) = job.collector.first_plan() {
                let Aggregate { origin, elements, .. } = job.aggregate;
                self.supervisor.ledger.book_join(*origin, total_work, plan, &elements[0].condition);
            }
            self.supervisor.checkpoint(self.atoms)?;
            // The first groups tell little about the rest, so waves grow step by step.
            groups_per_slice = (SLICE_WORK * wave.len() as u64 / work.max(1)).max(1) as usize;
            wave_len = (8 * wave.len()).min(groups_per_slice * SLICES_PER_WAVE);
        }
        Ok(())
    }

    /// Returns the work that it took.
    fn evaluate_wave(&mut self, job: Job<'_>, slices: &[&[&[Due]]]) -> Result<u64, Halt> {
        if let [only] = slices
            && job.mode != Mode::Foresee
        {
            return self.write_directly(job, only);
        }
        let watch = self.settings.watch;
        let evaluator = job.evaluator(self.settings.context(&self.atoms.store), watch);
        let drafts =
            self.settings.workers.map(slices, |groups| draft(evaluator, groups), || self.atoms.stream.help());
        let mut work = 0;
        for (groups, draft) in slices.iter().zip(drafts) {
            work += match draft {
                Ok((answers, mut batch)) => {
                    let work = answers.work + batch.len() as u64 / WORDS_PER_STEP;
                    let renumbered = self.atoms.stream.adopt_atoms(&mut batch);
                    self.atoms.stream.append(batch)?;
                    self.commit_answers(job.aggregate, job.mode, answers, renumbered)?;
                    work
                }
                Err(Stop::TooLarge) => self.write_directly(job, groups)?,
                Err(Stop::Halt(halt)) => return Err(halt),
            };
            self.supervisor.checkpoint(self.atoms)?;
        }
        Ok(work)
    }

    /// Evaluates the groups on this thread, while their rules flow out. Returns the work that it took.
    fn write_directly(&mut self, job: Job<'_>, groups: &[&[Due]]) -> Result<u64, Halt> {
        let (watch, facts) = (self.settings.watch, self.atoms.facts());
        let context = self.settings.context(&self.atoms.store);
        let stream = &mut self.atoms.stream;
        let (mut batch, mut words) = (std::mem::take(&mut stream.batch), 0);
        let words_before = batch.len();
        let mut send = |batch: &mut Batch| {
            let held = batch.len();
            std::mem::swap(batch, &mut stream.batch);
            let (flushed, rules, atoms) = (stream.flush_if_full(), stream.rules() + facts, stream.atoms());
            std::mem::swap(batch, &mut stream.batch);
            words += held - batch.len();
            watch.state.ground_rules.store(rules, Relaxed);
            flushed?;
            watch.check_size(rules, atoms)?;
            Ok(watch.check_time()?)
        };
        let mut writer = Writer::new(&mut batch, job.mode, &mut send);
        let outcome = job.evaluator(context, watch).evaluate(groups, &mut writer, &Cell::new(0));
        words = words + batch.len() - words_before;
        stream.batch = batch;
        let answers = outcome.map_err(|stop| match stop {
            Stop::Halt(halt) => halt,
            Stop::TooLarge => unreachable!("only drafts have a size limit"),
        })?;
        let work = answers.work + words as u64 / WORDS_PER_STEP;
        self.commit_answers(job.aggregate, job.mode, answers, |literal| literal)?;
        Ok(work)
    }

    pub(super) fn commit_answers(
        &mut self,
        aggregate: &Aggregate,
        mode: Mode,
        answers: Answers,
        renumbered: impl Fn(Lit) -> Lit,
    ) -> Result<(), Halt> {
        let Answers { cells, literals, reports, work, matches } = answers;
        self.supervisor.ledger.join_steps += work;
        self.supervisor.ledger.book_matches(aggregate.origin, matches);
        self.supervisor.take_reports(reports)?;
        let Some(result) = aggregate.result else { return Ok(()) };
        let arity = self.atoms.store[result].arity();
        for (number, literal) in literals.into_iter().enumerate() {
            let tuple = &cells[number * arity..][..arity];
            match (mode, literal) {
                (_, FACT) => self.atoms.add_fact(result, tuple),
                (Mode::Foresee, _) => _ = self.atoms.add_atom(result, tuple),
                _ => {
                    let (row, _) = self.atoms.store[result].insert(tuple);
                    self.atoms.store[result].set_literal(row, renumbered(literal));
                }
            }
        }
        Ok(())
    }
}

fn draft(evaluator: Evaluator<'_>, groups: &[&[Due]]) -> Result<(Answers, Batch), Stop> {
    let Evaluator { mode, watch, .. } = evaluator;
    // No rule is shorter than a word, so a draft within this stays within the rule limit.
    let rule_limit = watch.limits.rules.unwrap_or(u64::MAX);
    let element_bytes = Cell::new(0);
    let mut check_size = |batch: &mut Batch| {
        let is_too_large = batch.len() > DRAFT_WORDS + element_bytes.get() || batch.len() as u64 > rule_limit;
        if is_too_large && mode != Mode::Foresee { Err(Stop::TooLarge) } else { Ok(()) }
    };
    let mut batch = Batch::default();
    let answers =
        evaluator.evaluate(groups, &mut Writer::new(&mut batch, mode, &mut check_size), &element_bytes)?;
    Ok((answers, if mode == Mode::Foresee { Batch::default() } else { batch }))
}
