//! Cuts a join into waves of slices. The cuts follow the work that earlier slices took, counted in
//! steps and not in time, so they are the same for any number of threads.

use super::{Outcome, SLICE_WORK, Slice};
use crate::tuning::or_tiny;

/// The tables stand still for a wave. More slices feed more threads, and take more memory.
pub(crate) const SLICES_PER_WAVE: usize = or_tiny(32, 3);

#[derive(Default)]
pub(crate) struct Agenda {
    /// The last comes first.
    pending: Vec<Slice>,
    /// How many slices of the current wave were cut from the last pending one.
    cut_from_last: usize,
}

impl Agenda {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }

    /// Puts what a slice left over before all else.
    #[inline]
    pub fn add_rest(&mut self, outcome: &mut Outcome) {
        while let Some(outermost) = outcome.rest.pop() {
            self.pending.push(outermost);
        }
    }

    pub fn next_wave(&mut self) -> Vec<Slice> {
        let mut wave = Vec::new();
        self.cut_from_last = 0;
        while let Some(last) = self.pending.last_mut().filter(|_| wave.len() < SLICES_PER_WAVE) {
            // Aiming at half the budget lets most slices finish.
            let stride = ((SLICE_WORK / 2) as f64 / last.pace.max(1.0)).max(1.0) as u64;
            if last.positions.end - last.positions.start > stride {
                let positions = last.positions.start..last.positions.start + stride;
                last.positions.start = positions.end;
                wave.push(Slice { positions, ..last.clone() });
                self.cut_from_last += 1;
            } else {
                wave.extend(self.pending.pop());
                self.cut_from_last = 0;
            }
        }
        wave
    }

    /// Learns from the outcomes of a wave, and queues what its slices left over.
    pub fn absorb<'o>(&mut self, wave: &[Slice], outcomes: impl DoubleEndedIterator<Item = &'o mut Outcome>) {
        let source = self.pending.len().checked_sub(1).filter(|_| self.cut_from_last > 0);
        let (mut work, mut candidates) = (0, 0);
        for (back, (slice, outcome)) in wave.iter().rev().zip(outcomes.rev()).enumerate() {
            if back < self.cut_from_last {
                let left = outcome.rest.iter().find(|rest| rest.step == slice.step);
                work += outcome.work;
                candidates +=
                    left.map_or(slice.positions.end, |left| left.positions.start) - slice.positions.start;
            }
            self.add_rest(outcome);
        }
        if let Some(source) = source {
            self.pending[source].pace = work as f64 / candidates.max(1) as f64;
        }
    }
}
