//! Estimates the size of a join by random walks: each loop takes one candidate and multiplies the
//! walk's weight by how many it had (Knuth's estimator). Comparisons and skew count as they will.

use super::plan::Action;
use super::run::Run;
use super::step::Machine;
use super::{Context, Plan};
use crate::symbol::Symbol;

/// A search for a witness that takes longer is assumed to find one, and to be far from done.
const MAX_WITNESS_WORK: u64 = 2_000;
const UNFINISHED_WITNESS_WORK: u64 = 50_000;

/// Seeded, so that estimates and the choices made from them are the same in every run.
pub(crate) struct Sampler {
    luck: fastrand::Rng,
    registers: Vec<Symbol>,
}

#[derive(Clone, Copy, Default, Debug)]
pub(crate) struct Estimate {
    pub matches: f64,
    pub work: f64,
}

impl Estimate {
    pub fn max(self, other: Estimate) -> Estimate {
        Estimate { matches: self.matches.max(other.matches), work: self.work.max(other.work) }
    }
}

impl Sampler {
    pub fn new() -> Sampler {
        Sampler { luck: fastrand::Rng::with_seed(0x5EED), registers: Vec::new() }
    }

    /// Walks until `hits` walks have reached a match, or `max_walks` are done. `visit` gets the
    /// registers and the weight of each such walk.
    pub fn estimate(
        &mut self,
        plan: &Plan,
        context: Context<'_>,
        given: &[Symbol],
        (mut hits, max_walks): (u32, u32),
        mut visit: impl FnMut(&[Symbol], f64),
    ) -> Estimate {
        plan.load(given, &mut self.registers);
        let mut machine = Machine::new(context, &mut self.registers);
        let (mut total, mut walks) = (Estimate::default(), 0);
        while hits > 0 && walks < max_walks {
            let walk;
            (walk, machine) = Sampler::walk(plan, machine, &mut self.luck);
            if walk.matches > 0.0 {
                visit(machine.registers, walk.matches);
                hits -= 1;
            }
            total = Estimate { matches: total.matches + walk.matches, work: total.work + walk.work };
            walks += 1;
        }
        Estimate { matches: total.matches / f64::from(walks), work: total.work / f64::from(walks) }
    }

    fn walk<'a>(
        plan: &'a Plan,
        mut machine: Machine<'a>,
        luck: &mut fastrand::Rng,
    ) -> (Estimate, Machine<'a>) {
        let (mut weight, mut work) = (1.0, 0.0);
        for (at, step) in plan.steps.iter().enumerate() {
            let goes_on = match &step.action {
                Action::Match => break,
                Action::Loop(repeat) if repeat.can_suspend => {
                    let candidates = machine.candidates(&repeat.source);
                    // A loop that nothing later reads ends with its first fit.
                    let is_repeated = repeat.blamable & repeat.bit != 0;
                    work += weight * if is_repeated { candidates.len() as f64 } else { 1.0 };
                    weight *= if is_repeated { candidates.len() as f64 } else { 1.0 };
                    candidates.len() > 0 && machine.take(&candidates, luck.u64(..candidates.len()))
                }
                Action::Loop(_) => {
                    let mut stop_at_first = |_: &[Symbol]| false;
                    let mut search = Run::new(plan, machine, &mut stop_at_first, MAX_WITNESS_WORK);
                    search.descend(at);
                    let (outcome, machine) = search.finish();
                    let matches = if outcome.was_aborted { weight } else { 0.0 };
                    let spent =
                        if outcome.work < MAX_WITNESS_WORK { outcome.work } else { UNFINISHED_WITNESS_WORK };
                    return (Estimate { matches, work: work + weight * spent as f64 }, machine);
                }
                Action::UnlessFact(..) => true,
                action => machine.apply(action),
            };
            if !goes_on {
                return (Estimate { matches: 0.0, work }, machine);
            }
        }
        (Estimate { matches: weight, work }, machine)
    }
}
