//! Sorts the rows to answer into groups, and evaluates the groups in parallel waves.

use std::ops::Range;

use smallvec::SmallVec;

use super::Mode;
use super::collect::Collector;
use super::evaluate::{Answers, Evaluator};
use crate::instantiate::Engine;
use crate::ir::{Aggregate, PredicateId};
use crate::join::{SLICE_WORK, SLICES_PER_WAVE};
use crate::store::{FACT, Table, TupleSet};
use crate::watch::Halt;

/// A group's number and one of its rows.
pub(super) type Due = (u32, u32);

/// The rows seen so far, by the values of their globals.
pub(super) struct Instances {
    groups: TupleSet,
    rows: Vec<SmallVec<[u32; 2]>>,
}

impl Instances {
    pub fn new(globals: usize) -> Instances {
        Instances { groups: TupleSet::new(globals), rows: Vec::new() }
    }

    pub fn add(&mut self, table: &Table, rows: impl Iterator<Item = u32>) -> Vec<Due> {
        let add = |row| {
            let (group, _) = self.groups.insert(&table.row(row)[..self.groups.arity()]);
            self.rows.resize(self.groups.len() as usize, SmallVec::new());
            self.rows[group as usize].push(row);
            (group, row)
        };
        rows.map(add).collect()
    }

    /// Makes all rows due whose globals start one of these rows of a trigger table.
    pub fn touch(&self, trigger: &Table, rows: Range<u32>, due: &mut Vec<Due>) {
        let mut groups: Vec<u32> =
            rows.filter_map(|row| self.groups.find(&trigger.row(row)[..self.groups.arity()])).collect();
        groups.sort_unstable();
        groups.dedup();
        due.extend(
            groups
                .into_iter()
                .flat_map(|group| self.rows[group as usize].iter().map(move |&row| (group, row))),
        );
    }
}

impl Engine<'_> {
    /// `due` holds rows of the `source` table.
    pub(super) fn evaluate_groups(
        &mut self,
        aggregate: &Aggregate,
        collector: &Collector,
        mode: Mode,
        source: PredicateId,
        mut due: Vec<Due>,
    ) -> Result<(), Halt> {
        due.sort_unstable();
        due.dedup();
        let groups: Vec<&[Due]> = due.chunk_by(|a, b| a.0 == b.0).collect();
        let (mut remaining, mut wave_len, mut stride, mut total_work) = (&groups[..], 1, 1, 0);
        while !remaining.is_empty() {
            let wave = remaining.split_off(..wave_len.min(remaining.len())).expect("it is that long");
            let (context, watch) = (self.context(), self.settings.watch);
            let evaluate = |groups: &&[&[Due]]| {
                let mut evaluator =
                    Evaluator::new(aggregate, collector, mode, &context.store[source], context, watch);
                groups.iter().try_for_each(|group| evaluator.group(group)).map(|()| evaluator.finish())
            };
            let slices: Vec<_> = wave.chunks(stride).collect();
            let mut work = 0;
            for answers in self.settings.workers.map(&slices, evaluate, || self.stream.help()) {
                let answers = answers?;
                work += answers.work;
                self.commit_answers(aggregate, mode, answers)?;
            }
            total_work += work;
            if let Some(plan) = collector.first_plan() {
                self.ledger.book_join(aggregate.origin, total_work, plan, &aggregate.elements[0].condition);
            }
            self.checkpoint()?;
            // The first groups tell little about the rest, so waves grow step by step.
            stride = (SLICE_WORK * wave.len() as u64 / work.max(1)).max(1) as usize;
            wave_len = (8 * wave.len()).min(stride * SLICES_PER_WAVE);
        }
        Ok(())
    }

    fn commit_answers(&mut self, aggregate: &Aggregate, mode: Mode, answers: Answers) -> Result<(), Halt> {
        let Answers { mut batch, cells, literals, reports, matches, .. } = answers;
        self.ledger.book_matches(aggregate.origin, matches);
        self.take_reports(reports)?;
        let renumbered = self.stream.adopt_atoms(&mut batch);
        if let Some(result) = aggregate.result {
            let arity = self.store[result].arity();
            for (number, literal) in literals.into_iter().enumerate() {
                let tuple = &cells[number * arity..][..arity];
                match (mode, literal) {
                    (_, FACT) => self.add_fact(result, tuple),
                    (Mode::Foresee, _) => _ = self.add_atom(result, tuple),
                    _ => {
                        let (row, _) = self.store[result].insert(tuple);
                        self.store[result].set_literal(row, renumbered(literal));
                    }
                }
            }
        }
        Ok(self.stream.append(batch)?)
    }
}
