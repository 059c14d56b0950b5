//! Writes the helper rules of an aggregate, and pauses now and then so that they do not pile up.

use smallvec::SmallVec;

use crate::diagnostic::Report;
use crate::instantiate::elements::Elements;
use crate::ir::{Clause, Sign};
use crate::output::Batch;
use crate::store::{FACT, Lit};
use crate::tuning::or_tiny;
use crate::watch::Halt;

/// A pause after this many words costs next to nothing, and a limit is passed by a few hundred rules at most.
const WORDS_BETWEEN_PAUSES: usize = or_tiny(1 << 10, 4);

/// A literal, `Some(FACT)` for true, or `None` for false.
pub(super) type Truth = Option<Lit>;

/// While foreseeing, stands for any literal.
pub(super) const UNDECIDED: Truth = Some(1);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// Writes the rules for each answer.
    Answer,
    /// Tells which answers are possible.
    Foresee,
    /// Writes the rules for atoms that were reserved.
    Define,
}

/// Why an evaluation did not come to its end.
pub(super) enum Stop {
    Halt(Halt),
    /// There are too many rules for a worker to hold.
    TooLarge,
}

impl<T: Into<Halt>> From<T> for Stop {
    fn from(reason: T) -> Stop {
        Stop::Halt(reason.into())
    }
}

/// Looks at the limits, and may take the rules out of the batch.
pub(super) type Pause<'a> = &'a mut dyn FnMut(&mut Batch) -> Result<(), Stop>;

pub(super) struct Writer<'a> {
    pub batch: &'a mut Batch,
    mode: Mode,
    pause: Pause<'a>,
    next_pause: usize,
}

impl<'a> Writer<'a> {
    pub fn new(batch: &'a mut Batch, mode: Mode, pause: Pause<'a>) -> Writer<'a> {
        Writer { next_pause: batch.len() + WORDS_BETWEEN_PAUSES, batch, mode, pause }
    }

    pub fn is_foreseeing(&self) -> bool {
        self.mode == Mode::Foresee
    }

    /// Every loop that writes rules calls this.
    #[inline]
    pub fn pace(&mut self) -> Result<(), Stop> {
        if self.batch.len() >= self.next_pause {
            (self.pause)(self.batch)?;
            self.next_pause = self.batch.len() + WORDS_BETWEEN_PAUSES;
        }
        Ok(())
    }

    /// A literal that holds exactly if one of the entry's conditions does, or `FACT`. There must be one.
    #[inline]
    pub fn entry(&mut self, elements: &Elements, entry: usize, clause: Clause) -> Result<Lit, Stop> {
        if elements.is_certain(entry, clause) {
            return Ok(FACT);
        }
        let mut conditions = elements.conditions(entry, clause);
        let first = conditions.next().expect("the entry is possible");
        self.pace()?;
        if conditions.clone().next().is_none() {
            return Ok(if let [only] = *first { only } else { self.batch.define(first) });
        }
        // The solver would not see that all conditions need these. The atom of a choice is among them.
        let mut common = SmallVec::<[Lit; 4]>::from_slice(first);
        conditions.for_each(|condition| common.retain(|literal| condition.contains(literal)));
        let mut conditions = elements.conditions(entry, clause);
        if conditions.any(|condition| condition.iter().all(|literal| common.contains(literal))) {
            return Ok(self.and(common));
        }
        let (atom, mut rest) = (self.batch.new_atom(), SmallVec::<[Lit; 4]>::new());
        for condition in elements.conditions(entry, clause) {
            rest.clear();
            rest.extend(condition.iter().copied().filter(|literal| !common.contains(literal)));
            self.batch.rule(atom, &rest);
            self.pace()?;
        }
        Ok(self.and(common.into_iter().chain([atom])))
    }

    pub fn not(&mut self, literal: Lit) -> Lit {
        // Atoms may depend on a reserved atom, and then `not not a` is not the same as `a`.
        if literal < 0 && self.mode == Mode::Define { -self.batch.define(&[literal]) } else { -literal }
    }

    pub fn and(&mut self, literals: impl IntoIterator<Item = Lit>) -> Lit {
        match literals.into_iter().filter(|&literal| literal != FACT).collect::<SmallVec<[Lit; 4]>>()[..] {
            [] => FACT,
            [only] => only,
            ref several => self.batch.define(several),
        }
    }

    pub fn or(&mut self, literals: &[Lit]) -> Result<Truth, Stop> {
        match *literals {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ if literals.contains(&FACT) => Ok(Some(FACT)),
            _ => {
                let atom = self.batch.new_atom();
                for &literal in literals {
                    self.batch.rule(atom, &[literal]);
                    self.pace()?;
                }
                Ok(Some(atom))
            }
        }
    }

    pub fn signed(&mut self, sign: Sign, truth: Truth) -> Truth {
        match (sign, truth) {
            (Sign::Positive, _) => truth,
            (Sign::Not, None) => Some(FACT),
            (Sign::Not, Some(FACT)) => None,
            (_, None | Some(FACT)) => truth,
            _ if self.is_foreseeing() => UNDECIDED,
            (Sign::Not, Some(literal)) => Some(self.not(literal)),
            (Sign::NotNot, Some(literal)) => Some(if literal < 0 { literal } else { self.not(-literal) }),
        }
    }
}

/// Keeps one report for each place.
pub(super) fn add_report(reports: &mut Vec<Report>, report: Report) {
    if reports.iter().all(|earlier| earlier.span != report.span) {
        reports.push(report);
    }
}
