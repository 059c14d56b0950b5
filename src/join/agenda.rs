//! Cuts a join into waves of slices. The cuts follow the work that earlier slices took, counted in
//! steps and not in time, so they are the same for any number of threads.

use super::{Outcome, Slice};
use crate::tuning::or_tiny;

/// A slice stops after this many steps, which bounds its output.
pub(crate) const SLICE_WORK: u64 = or_tiny(1 << 13, 4);
/// The tables stand still for a wave. More slices feed more threads, and take more memory.
pub(crate) const SLICES_PER_WAVE: usize = or_tiny(32, 3);

pub(crate) struct Agenda {
    /// The last comes first.
    pending: Vec<Slice>,
    /// How many slices of the current wave were cut from the last pending one.
    cut_from_last: usize,
}

impl Agenda {
    /// What the first slice of a join left over.
    #[inline]
    pub fn after(first: &mut Outcome) -> Agenda {
        let mut pending = std::mem::take(&mut first.rest);
        pending.reverse();
        Agenda { pending, cut_from_last: 0 }
    }

    #[inline]
    pub fn next_wave(&mut self) -> Option<Vec<Slice>> {
        self.pending.last()?;
        let mut wave = Vec::new();
        self.cut_from_last = 0;
        while let Some(last) = self.pending.last_mut().filter(|_| wave.len() < SLICES_PER_WAVE) {
            // Aiming at half the budget lets most slices finish.
            let stride = ((SLICE_WORK / 2) as f64 / last.pace.max(1.0)).max(1.0) as u64;
            match &mut last.positions {
                Some(positions) if positions.end - positions.start > stride => {
                    positions.start += stride;
                    let positions = Some(positions.start - stride..positions.start);
                    wave.push(Slice { positions, ..last.clone() });
                    self.cut_from_last += 1;
                }
                _ => {
                    wave.extend(self.pending.pop());
                    self.cut_from_last = 0;
                }
            }
        }
        Some(wave)
    }

    /// Learns from the outcomes of a wave, and queues what its slices left over.
    pub fn absorb<'o>(&mut self, wave: &[Slice], outcomes: impl DoubleEndedIterator<Item = &'o mut Outcome>) {
        let source = self.pending.len().checked_sub(1).filter(|_| self.cut_from_last > 0);
        let (mut work, mut candidates) = (0, 0);
        for (back, (slice, outcome)) in wave.iter().rev().zip(outcomes.rev()).enumerate() {
            if let Some(positions) = slice.positions.as_ref().filter(|_| back < self.cut_from_last) {
                let left = outcome
                    .rest
                    .iter()
                    .find(|rest| rest.step == slice.step)
                    .and_then(|rest| rest.positions.as_ref());
                work += outcome.work;
                candidates += left.map_or(positions.end, |left| left.start) - positions.start;
            }
            self.pending.extend(outcome.rest.drain(..).rev());
        }
        if let Some(source) = source {
            self.pending[source].pace = work as f64 / candidates.max(1) as f64;
        }
    }
}
