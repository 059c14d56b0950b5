//! What must be remembered of a growing group to tell which of its answers are possible.
//!
//! A tally takes one entry at a time, and never looks at the earlier ones again.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::ranges::{Guards, allowed_among, allowed_sums, cannot_be_outgrown};
use super::sums::Sums;
use super::tuples::{self, Ignored};
use super::writer::{Truth, UNDECIDED};
use crate::ir::{Aggregate, AggregateFunction, AggregateKind, Clause};
use crate::store::FACT;
use crate::symbol::{Relation, Symbol, Symbols};
use crate::watch::{Halt, Watch};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Presence {
    #[default]
    Absent,
    Possible,
    Certain,
}

/// Indexed by [`Clause`].
pub(super) type Entry = [Presence; 2];

/// How the guards fare with the entries so far.
enum Prospect {
    Fails,
    MayHold,
    Holds,
}

/// Ascending, once they are settled.
type Values = SmallVec<[Symbol; 2]>;

/// How far above the least sum the others lie.
pub(super) struct Offsets {
    sums: Sums,
    /// Still to be added.
    new_weights: Vec<i128>,
}

pub(super) enum Tally {
    Sum {
        function: AggregateFunction,
        sums: Range<i128>,
        assignment: Option<Box<Offsets>>,
    },
    /// For `#min`, `#max` and `Any`.
    Values {
        certain: Values,
        possible: Values,
    },
    Implications {
        /// Those whose condition is certain and whose consequence is absent.
        refuted: u32,
        /// Those whose condition is not absent and whose consequence is not certain.
        at_stake: u32,
        may_gain_conditions: bool,
    },
}

impl Tally {
    pub fn new(aggregate: &Aggregate) -> Tally {
        let values = |certain| Tally::Values { certain, possible: Values::new() };
        match aggregate.kind {
            AggregateKind::Function(AggregateFunction::Min) => values(smallvec![Symbol::SUPREMUM]),
            AggregateKind::Function(AggregateFunction::Max) => values(smallvec![Symbol::INFIMUM]),
            AggregateKind::Any => values(Values::new()),
            AggregateKind::Function(function) => {
                let offsets = || Box::new(Offsets { sums: Sums::below(i128::MAX), new_weights: Vec::new() });
                Tally::Sum { function, sums: 0..1, assignment: aggregate.assigns.then(offsets) }
            }
            AggregateKind::Conjunction => {
                let conditions =
                    aggregate.elements.iter().filter(|element| element.clause == Clause::Condition);
                let may_gain_conditions =
                    conditions.flat_map(|element| &element.condition).any(|literal| literal.is_recursive());
                Tally::Implications { refuted: 0, at_stake: 0, may_gain_conditions }
            }
            AggregateKind::Disjunction | AggregateKind::Theory(..) => unreachable!("nothing waits for these"),
        }
    }

    /// Takes note that an entry has come, or has become certain.
    #[inline]
    pub fn update(
        &mut self,
        tuple: &[Symbol],
        before: Entry,
        after: Entry,
        symbols: &Symbols,
    ) -> Result<(), Ignored> {
        let (was, is) = (before[Clause::Condition as usize], after[Clause::Condition as usize]);
        match self {
            Tally::Sum { function, sums, assignment } => {
                let weight = tuples::weight(*function, tuple, symbols)?;
                let share = |presence| match presence {
                    Presence::Absent => (0, 0),
                    Presence::Possible => (weight.min(0), weight.max(0)),
                    Presence::Certain => (weight, weight),
                };
                *sums = sums.start + share(is).0 - share(was).0..sums.end + share(is).1 - share(was).1;
                if let (Presence::Possible, Some(offsets)) = (is, assignment) {
                    offsets.new_weights.push(weight.abs());
                }
            }
            Tally::Values { certain, possible } => {
                if is == Presence::Certain { certain } else { possible }.push(tuples::value(tuple)?);
            }
            Tally::Implications { refuted, at_stake, .. } => {
                let is_refuted = |entry: Entry| u32::from(entry == [Presence::Certain, Presence::Absent]);
                let is_at_stake = |[condition, consequence]: Entry| {
                    u32::from(condition != Presence::Absent && consequence != Presence::Certain)
                };
                *refuted = *refuted + is_refuted(after) - is_refuted(before);
                *at_stake = *at_stake + is_at_stake(after) - is_at_stake(before);
            }
        }
        Ok(())
    }

    /// Gets ready for questions, and forgets the values that no answer can depend on.
    pub fn settle(&mut self, aggregate: &Aggregate, symbols: &Symbols) {
        let Tally::Values { certain, possible } = self else { return };
        for values in [&mut *certain, possible] {
            values.sort_by(|&a, &b| symbols.compare(a, b));
        }
        let beats_certain = match aggregate.kind {
            AggregateKind::Function(AggregateFunction::Min) => Some(Relation::Less),
            AggregateKind::Function(_) => Some(Relation::Greater),
            _ => None,
        };
        if let Some(relation) = beats_certain {
            keep_best(certain, relation);
            possible.retain(|value| symbols.satisfies(*value, relation, certain[0]));
        }
        if let ([relation], false) = (&aggregate.guards[..], aggregate.assigns) {
            keep_best(certain, *relation);
            keep_best(possible, *relation);
        }
    }

    /// It is only a fact if no further element can change that.
    pub fn satisfies(&self, aggregate: &Aggregate, guards: &Guards, symbols: &Symbols) -> Truth {
        match self.prospect(guards, symbols) {
            Prospect::Holds if may_become_fact(aggregate, guards) => Some(FACT),
            Prospect::Holds | Prospect::MayHold => UNDECIDED,
            Prospect::Fails => None,
        }
    }

    #[inline]
    fn prospect(&self, guards: &Guards, symbols: &Symbols) -> Prospect {
        let has_fit = |values: &Values| !allowed_among(values, |&value| value, guards, symbols).is_empty();
        match self {
            Tally::Sum { sums, .. } => match allowed_sums(sums.clone(), guards, symbols).first() {
                Some(allowed) if allowed == sums => Prospect::Holds,
                Some(_) => Prospect::MayHold,
                None => Prospect::Fails,
            },
            Tally::Values { certain, .. } if has_fit(certain) => Prospect::Holds,
            Tally::Values { possible, .. } if has_fit(possible) => Prospect::MayHold,
            Tally::Implications { at_stake: 0, may_gain_conditions: false, .. } => Prospect::Holds,
            Tally::Implications { refuted: 0, .. } => Prospect::MayHold,
            Tally::Values { .. } | Tally::Implications { .. } => Prospect::Fails,
        }
    }

    /// The values that an assignment can take with the entries so far, and perhaps a few more.
    pub fn values(
        &mut self,
        aggregate: &Aggregate,
        symbols: &Symbols,
        watch: &Watch<'_>,
    ) -> Result<Values, Halt> {
        match self {
            Tally::Sum { sums, assignment, .. } => {
                let Offsets { sums: offsets, new_weights } = &mut **assignment.as_mut().expect("it assigns");
                for weight in new_weights.drain(..) {
                    offsets.add_weight(weight);
                    watch.check_memory(offsets.listed_bytes())?;
                    // Without guards, each of these will take a rule.
                    if aggregate.guards.is_empty() {
                        watch.check_size(offsets.iter().count() as u64, 0)?;
                    }
                    watch.check_time()?;
                }
                let reached =
                    offsets.iter().map(|offset| sums.start + offset).take_while(|sum| *sum < sums.end);
                reached.map(|sum| Ok(tuples::sum_as_symbol(sum, aggregate.span, symbols)?)).collect()
            }
            Tally::Values { certain, possible } => Ok(certain.iter().chain(&*possible).copied().collect()),
            Tally::Implications { .. } => unreachable!("a conditional literal has no value"),
        }
    }
}

/// Whether guards that hold for the certain entries hold for good.
pub(super) fn may_become_fact(aggregate: &Aggregate, guards: &Guards) -> bool {
    match aggregate.kind {
        AggregateKind::Function(function) => cannot_be_outgrown(function, guards),
        _ => true,
    }
}

/// Of ascending values, keeps the one that is first to stand in this relation to a bound, if there is such a one.
fn keep_best(values: &mut Values, relation: Relation) {
    match relation {
        Relation::Less | Relation::LessOrEqual => values.truncate(1),
        Relation::Greater | Relation::GreaterOrEqual => _ = values.drain(..values.len().saturating_sub(1)),
        Relation::Equal | Relation::NotEqual => {}
    }
}
