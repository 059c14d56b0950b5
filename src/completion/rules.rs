//! Rules and constraints, sorted in the way that completion reads them.

use std::convert::Infallible;

use crate::packed::{GroundProgram, Record, Rule};
use crate::tuning::or_tiny;

/// Constraints are kept in chunks of about this many words, which are freed as the solver takes them.
const CHUNK_WORDS: usize = or_tiny(1 << 18, 16);

/// Conjunctions that must not hold.
#[derive(Default)]
pub(crate) struct Constraints {
    chunks: Vec<GroundProgram>,
}

impl Constraints {
    #[inline]
    pub fn push(&mut self, body: &[i32]) {
        if self.chunks.last().is_none_or(|chunk| chunk.len() + 1 + body.len() > CHUNK_WORDS) {
            let capacity = if self.chunks.is_empty() { 0 } else { CHUNK_WORDS };
            self.chunks.push(GroundProgram::with_capacity(capacity));
        }
        self.chunks.last_mut().expect("there is one").constraint(body);
    }

    pub fn iter(&self) -> impl Iterator<Item = &[i32]> {
        self.chunks.iter().flat_map(bodies)
    }

    /// Visits each, and frees them on the way.
    pub fn drain<E>(self, mut visit: impl FnMut(&[i32]) -> Result<(), E>) -> Result<(), E> {
        self.chunks.into_iter().try_for_each(|chunk| bodies(&chunk).try_for_each(&mut visit))
    }
}

fn bodies(chunk: &GroundProgram) -> impl Iterator<Item = &[i32]> {
    chunk.records().filter_map(|record| if let Record::Constraint(body) = record { Some(body) } else { None })
}

/// Where a rule starts among [`Rules`].
pub(super) type Place = usize;

/// Rules that have a head, each of which can be found again by its place.
#[derive(Default)]
pub(crate) struct Rules(GroundProgram);

impl Rules {
    #[inline]
    pub(super) fn at(&self, place: Place) -> Rule<'_> {
        match self.0.records_from(place).next() {
            Some(Record::Rule(rule)) => rule,
            _ => unreachable!("a place is that of a rule"),
        }
    }

    pub(super) fn with_places(&self) -> impl Iterator<Item = (Place, Rule<'_>)> {
        let mut records = self.0.records();
        std::iter::from_fn(move || match (records.position(), records.next()?) {
            (place, Record::Rule(rule)) => Some((place, rule)),
            _ => unreachable!("there are only rules"),
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = Rule<'_>> {
        self.with_places().map(|(_, rule)| rule)
    }
}

#[derive(Default)]
pub(crate) struct RuleSet {
    pub rules: Rules,
    /// All but those of one literal.
    pub constraints: Constraints,
    /// The literals that a constraint forbids by themselves.
    pub forbidden: Vec<i32>,
}

impl RuleSet {
    #[inline]
    pub fn add_rule(&mut self, rule: Rule<'_>) {
        match rule {
            Rule::Disjunction { heads: [], body } => self.add_constraint(body),
            _ => self.rules.0.add_rule(rule),
        }
    }

    #[inline]
    pub fn add_constraint(&mut self, body: &[i32]) {
        match *body {
            [literal] => self.forbidden.push(literal),
            _ => self.constraints.push(body),
        }
    }

    pub fn append(&mut self, mut other: RuleSet) {
        if self.rules.0.is_empty() {
            self.rules = other.rules;
        } else {
            self.rules.0.append(&other.rules.0);
        }
        self.constraints.chunks.append(&mut other.constraints.chunks);
        self.forbidden.append(&mut other.forbidden);
    }

    /// Moves the constraints with such a literal to a set of their own.
    pub fn take_constraints(&mut self, is_taken: impl Fn(i32) -> bool) -> RuleSet {
        let mut taken = RuleSet::default();
        taken.forbidden.extend(self.forbidden.extract_if(.., |literal| is_taken(*literal)));
        let Ok(()) = std::mem::take(&mut self.constraints).drain::<Infallible>(|body| {
            let set = if body.iter().any(|&literal| is_taken(literal)) { &mut taken } else { &mut *self };
            set.constraints.push(body);
            Ok(())
        });
        taken
    }

    /// In the unit of [`GroundProgram::len`].
    pub fn size(&self) -> usize {
        let constraints: usize = self.constraints.chunks.iter().map(GroundProgram::len).sum();
        self.rules.0.len() + constraints + 2 * self.forbidden.len()
    }
}
