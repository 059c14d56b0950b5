//! Advises the solver's heuristic, which sees no instance of a lazy constraint until it is needed.
//!
//! Left alone, it makes atoms false until other rules force many true at once, and only then meets
//! the constraint. No advice suits every problem, so two kinds take turns, for ever more conflicts.

/// A turn lasts for this many conflicts at first, and for twice as many after each round.
const FIRST_TURN: u64 = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Advice {
    /// Decide the heads of lazy rules and their witnesses first. Those then say which atoms they need.
    WitnessesFirst,
    /// Where the solver has picked an atom of a constraint, try the value that makes it propagate.
    Propagating,
}

/// A round has two turns of equal length.
fn is_first_turn_of_round(conflicts: u64) -> bool {
    let round = (1 + conflicts / (2 * FIRST_TURN)).ilog2();
    let turn_length = FIRST_TURN << round;
    let earlier_rounds = 2 * (turn_length - FIRST_TURN);
    conflicts - earlier_rounds < turn_length
}

/// What one solver thread has been advised.
#[derive(Default)]
pub(super) struct Advisor {
    conflicts: u64,
    /// The level of the latest decision.
    level: Option<u32>,
    /// All witnesses before this one are decided, and so is this one up to `rung`.
    witness: usize,
    rung: usize,
}

impl Advisor {
    /// The advice for a decision that follows this level. Until the first conflict, nothing shows
    /// that atoms are forced, and leaving them false is the least work.
    pub fn advice(&mut self, level: u32, has_witnesses: bool) -> Advice {
        let has_backtracked = self.level.replace(level).is_some_and(|previous| level <= previous);
        if has_backtracked {
            (self.conflicts, self.witness, self.rung) = (self.conflicts + 1, 0, 0);
        }
        if self.conflicts == 0 || is_first_turn_of_round(self.conflicts) == has_witnesses {
            Advice::WitnessesFirst
        } else {
            Advice::Propagating
        }
    }

    /// The first literal of a witness that has no value. Each starts with its head.
    pub fn open_literal(
        &mut self,
        witnesses: &[Vec<i32>],
        value: impl Fn(i32) -> Option<bool>,
    ) -> Option<i32> {
        while let Some(literals) = witnesses.get(self.witness) {
            if value(literals[0]) != Some(false) {
                self.rung +=
                    literals[self.rung..].iter().take_while(|&&literal| value(literal).is_some()).count();
                if let Some(&open) = literals.get(self.rung) {
                    return Some(open);
                }
            }
            (self.witness, self.rung) = (self.witness + 1, 0);
        }
        None
    }
}
