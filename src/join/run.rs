//! Runs a plan. A run that uses up its budget stops, and hands back what is left as slices.

use std::ops::Range;

use super::plan::{Action, DEEP_LOOP, Loop, Loops, Step};
use super::sieve::Sifting;
use super::step::Machine;
use super::{Context, Plan};
use crate::diagnostic::Report;
use crate::symbol::Symbol;
use crate::tuning::or_tiny;

/// A slice stops after this many steps, which bounds its output.
pub(crate) const SLICE_WORK: u64 = or_tiny(1 << 13, 4);
/// A match takes about as long as trying this many candidates.
const MATCH_WORK: u64 = 3;

pub(crate) trait Sink {
    /// Takes a match. Returning false ends the run.
    fn accept(&mut self, registers: &[Symbol]) -> bool;
}

impl<F: FnMut(&[Symbol]) -> bool> Sink for F {
    #[inline(always)]
    fn accept(&mut self, registers: &[Symbol]) -> bool {
        self(registers)
    }
}

/// A part of a join: some candidates of one loop, under fixed choices of the loops around it.
#[derive(Clone)]
pub(crate) struct Slice {
    pub(super) step: usize,
    pub(super) registers: Vec<Symbol>,
    pub(super) positions: Range<u64>,
    /// The work per candidate so far.
    pub(super) pace: f64,
}

#[derive(Default)]
pub(crate) struct Outcome {
    pub work: u64,
    pub matches: u64,
    /// Infos, and last the error that ended the run, if any.
    pub reports: Vec<Report>,
    /// Whether the sink, an error, a limit or a request to stop ended the run.
    pub was_aborted: bool,
    pub(super) rest: Vec<Slice>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Running,
    Suspending,
    Aborting,
}

pub(super) struct Run<'a, 's, S> {
    steps: &'a [Step],
    pub machine: Machine<'a>,
    sink: &'s mut S,
    state: State,
    /// The work at which to look up from the loop next. Zero while unwinding.
    checkpoint: u64,
    may_suspend: bool,
    work_limit: u64,
    outcome: Outcome,
}

impl Plan {
    /// Runs the first slice of the plan. `registers` is scratch space.
    #[inline]
    pub fn start<S: Sink>(&self, context: Context<'_>, registers: &mut Vec<Symbol>, sink: &mut S) -> Outcome {
        self.load(&[], registers);
        let mut run = Run::new(self, Machine::new(context, registers), sink, u64::MAX);
        run.may_suspend = true;
        run.descend(0);
        run.finish().0
    }

    pub fn run_slice<S: Sink>(&self, context: Context<'_>, slice: &Slice, sink: &mut S) -> Outcome {
        let mut registers = slice.registers.clone();
        let mut run = Run::new(self, Machine::new(context, &mut registers), sink, u64::MAX);
        run.may_suspend = true;
        let Action::Loop(repeat) = &self.steps[slice.step].action else { unreachable!("loops are sliced") };
        run.iterate(slice.step, repeat, slice.positions.clone());
        run.finish().0
    }

    /// Runs the whole plan in one go, unless it takes more than `work_limit` steps.
    /// `registers` is scratch space.
    pub fn run<S: Sink>(
        &self,
        context: Context<'_>,
        given: &[Symbol],
        work_limit: u64,
        registers: &mut Vec<Symbol>,
        sink: &mut S,
    ) -> Outcome {
        self.load(given, registers);
        let mut run = Run::new(self, Machine::new(context, registers), sink, work_limit);
        run.descend(0);
        run.finish().0
    }
}

impl<'a, 's, S: Sink> Run<'a, 's, S> {
    #[inline(always)]
    pub fn new(plan: &'a Plan, machine: Machine<'a>, sink: &'s mut S, work_limit: u64) -> Self {
        let (state, checkpoint, outcome) = (State::Running, SLICE_WORK.min(work_limit), Outcome::default());
        Run { steps: &plan.steps, machine, sink, state, checkpoint, may_suspend: false, work_limit, outcome }
    }

    #[inline(always)]
    pub fn finish(mut self) -> (Outcome, Machine<'a>) {
        self.outcome.reports = std::mem::take(&mut self.machine.reports);
        self.outcome.was_aborted = self.state == State::Aborting || self.machine.has_failed;
        (self.outcome, self.machine)
    }

    /// Runs the steps from `at` on, and returns the loops that the outcome depends on.
    #[inline(always)]
    pub fn descend(&mut self, mut at: usize) -> Loops {
        loop {
            let step = &self.steps[at];
            match &step.action {
                Action::Loop(repeat) => return self.iterate(at, repeat, 0..u64::MAX),
                Action::Match => {
                    self.outcome.matches += 1;
                    self.outcome.work += MATCH_WORK;
                    if !self.sink.accept(self.machine.registers) {
                        (self.state, self.checkpoint) = (State::Aborting, 0);
                    }
                    return step.depends;
                }
                action if self.machine.apply(action) => at += 1,
                _ => return step.depends,
            }
        }
    }

    fn iterate(&mut self, at: usize, repeat: &'a Loop, positions: Range<u64>) -> Loops {
        let candidates = self.machine.candidates(&repeat.source);
        let end = positions.end.min(candidates.len());
        let work_before = self.outcome.work;
        let mut blamed = self.steps[at].depends;
        let budget = if self.may_suspend && repeat.can_suspend { SLICE_WORK } else { u64::MAX };
        let mut sifting = Sifting::new(repeat.sieve.as_ref(), end.saturating_sub(positions.start));
        let mut position = positions.start;
        while position < end {
            if self.outcome.work >= self.checkpoint.min(budget) && !self.may_go_on(budget) {
                let pace =
                    (self.outcome.work - work_before) as f64 / (position - positions.start).max(1) as f64;
                self.leave_for_later(at, position..end, pace);
                return repeat.blamable;
            }
            let rejected = sifting.rejects(&self.machine, &candidates, position, end);
            self.outcome.work += rejected.max(1);
            if rejected == 0 && self.machine.take(&candidates, position) {
                let reasons = self.descend(at + 1);
                if (reasons | DEEP_LOOP) & repeat.bit == 0 {
                    return reasons;
                }
                blamed |= reasons;
            }
            position += rejected.max(1);
        }
        blamed | sifting.blamed
    }

    #[cold]
    fn may_go_on(&mut self, budget: u64) -> bool {
        if self.state == State::Running {
            if self.machine.has_failed
                || self.outcome.work >= self.work_limit
                || (self.machine.context.should_stop)()
            {
                self.state = State::Aborting;
            } else if self.outcome.work >= budget {
                self.state = State::Suspending;
            } else {
                self.checkpoint = (self.outcome.work + SLICE_WORK).min(self.work_limit);
                return true;
            }
        }
        self.checkpoint = 0;
        false
    }

    #[cold]
    fn leave_for_later(&mut self, step: usize, positions: Range<u64>, pace: f64) {
        if self.state == State::Suspending {
            let registers = self.machine.registers.to_vec();
            self.outcome.rest.push(Slice { step, registers, positions, pace });
        }
    }
}
