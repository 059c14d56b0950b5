//! The rows of a growing group's demand that still wait for their answer.
//!
//! Asking for all of them in each turn would take quadratic time. So one guard orders them, and only
//! those are asked for whose bound the aggregate has reached.

use smallvec::{SmallVec, smallvec};

use super::ranges::{Guards, guards_of};
use super::writer::Truth;
use crate::ir::{Aggregate, AggregateFunction, AggregateKind};
use crate::store::{Lit, Table};
use crate::symbol::{Relation, Symbols};

#[derive(Default)]
pub(super) struct Waiting {
    /// The easiest bound is last, if they are sorted.
    ahead: SmallVec<[u32; 2]>,
    is_sorted: bool,
    /// Their bound has been reached, but another guard has failed.
    reached: Vec<u32>,
}

/// The guard that orders the rows.
#[derive(Clone, Copy)]
struct Hurdle {
    guard: usize,
    /// The guard's relation. For an equation, its half that more elements help to meet.
    relation: Relation,
}

impl Hurdle {
    fn of(aggregate: &Aggregate) -> Option<Hurdle> {
        let falls = aggregate.kind == AggregateKind::Function(AggregateFunction::Min);
        let onwards = if falls { Relation::LessOrEqual } else { Relation::GreaterOrEqual };
        let guards =
            aggregate.guards.iter().enumerate().filter(|(_, relation)| **relation != Relation::NotEqual);
        let hurdles = guards.map(|(guard, &relation)| Hurdle {
            guard,
            relation: if relation == Relation::Equal { onwards } else { relation },
        });
        hurdles.min_by_key(|hurdle| hurdle.is_lower_bound() == falls)
    }

    fn is_lower_bound(self) -> bool {
        matches!(self.relation, Relation::Greater | Relation::GreaterOrEqual)
    }
}

impl Waiting {
    pub fn push(&mut self, row: u32) {
        self.is_sorted = self.ahead.is_empty();
        self.ahead.push(row);
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.reached.iter().chain(&self.ahead).copied()
    }

    /// Hands each row for whose guards `truth` has a literal to `answer`, and removes it.
    pub fn release(
        &mut self,
        aggregate: &Aggregate,
        demand: &Table,
        symbols: &Symbols,
        truth: impl Fn(&Guards) -> Truth,
        mut answer: impl FnMut(u32, Lit),
    ) {
        let mut is_released = |row: u32| {
            let literal = truth(&guards_of(aggregate, demand.row(row)));
            literal.inspect(|&literal| answer(row, literal)).is_some()
        };
        let Some(hurdle) = Hurdle::of(aggregate) else { return self.ahead.retain(|row| !is_released(*row)) };
        let bound = |row: u32| demand.row(row)[aggregate.globals.len() + hurdle.guard];
        if !std::mem::replace(&mut self.is_sorted, true) {
            self.ahead.sort_by(|&a, &b| {
                let ascending = symbols.compare(bound(a), bound(b));
                if hurdle.is_lower_bound() { ascending.reverse() } else { ascending }
            });
        }
        self.reached.retain(|&row| !is_released(row));
        let is_only_guard = aggregate.guards[..] == [hurdle.relation];
        while let Some(&row) = self.ahead.last() {
            if !is_released(row) {
                if is_only_guard || truth(&smallvec![(hurdle.relation, bound(row))]).is_none() {
                    break;
                }
                self.reached.push(row);
            }
            self.ahead.pop();
        }
    }
}
