//! How long an interval is, and whether to go through it or through an atom that holds its variable.
//!
//! `T = S..S+2` is short for sure. `T = L..H` may have a million values, of which `event(T)` has
//! ten. A range scan of `event` then never costs more than what it finds.

use super::Search;
use crate::ir::Sign;
use crate::join::Register;
use crate::join::access::Access;
use crate::join::goals::{AtomGoal, Goal, Kind};
use crate::store::Path;
use crate::symbol::BinaryOp;

/// The least length assumed where the limits come from the data.
const UNKNOWN_LENGTH: f64 = 16.0;
/// This many rows give the mean of a column.
const SAMPLED_ROWS: usize = 32;
/// Means are followed through this many operations.
const MAX_DEPTH: usize = 6;

impl Search<'_> {
    pub(super) fn interval_length(&self, interval: &Goal) -> f64 {
        self.fixed_length(interval).unwrap_or_else(|| {
            let [low, high] = [1, 2].map(|limit| self.mean(interval.registers[limit], MAX_DEPTH));
            low.zip(high).map_or(0.0, |(low, high)| high - low + 1.0).max(UNKNOWN_LENGTH)
        })
    }

    /// Whether the goal is an interval that should only ever test its variable.
    pub(super) fn is_left_to_an_atom(&self, goal: &Goal) -> bool {
        matches!(goal.kind, Kind::Range(_))
            && self.goals.users(goal.registers[0]).any(|user| sortable_atom(user).is_some())
            && self.fixed_length(goal).is_none()
    }

    /// The share of an atom's rows that such intervals leave to be read.
    pub(super) fn share_within_intervals(&mut self, goal: &Goal) -> f64 {
        let Some(atom) = sortable_atom(goal) else { return 1.0 };
        let (goals, mut share) = (self.goals, 1.0f64);
        for (column, &register) in goal.registers.iter().enumerate() {
            for interval in goals.users(register).filter(|user| user.registers[0] == register) {
                if !self.bound[register as usize]
                    && self.is_left_to_an_atom(interval)
                    && goals.mode(interval, &self.bound).is_some()
                {
                    let (access, table) =
                        (Access::new(goals, goal, &self.bound), &mut self.store[atom.predicate]);
                    let values = access.spread([&Path::column(column)], table, self.symbols).distinct();
                    share = share.min(self.interval_length(interval) / values);
                }
            }
        }
        share
    }

    fn fixed_length(&self, interval: &Goal) -> Option<f64> {
        let [(low_base, low), (high_base, high)] = [1, 2].map(|limit| self.offset(interval.registers[limit]));
        (low_base == high_base).then_some((high - low + 1.0).max(0.0))
    }

    /// The register as another one, or none, plus a constant.
    fn offset(&self, register: Register) -> (Option<Register>, f64) {
        if let Some(number) = self.constant(register) {
            return (None, number);
        }
        let shifted = self.goals.users(register).find_map(|user| match (user.kind, &user.registers[..]) {
            (Kind::Binary(BinaryOp::Add, _), &[sum, left, right]) if sum == register => {
                let either = [(left, right), (right, left)];
                either.into_iter().find_map(|(base, shift)| Some((Some(base), self.constant(shift)?)))
            }
            (Kind::Binary(BinaryOp::Subtract, _), &[difference, base, shift]) if difference == register => {
                Some((Some(base), -self.constant(shift)?))
            }
            _ => None,
        });
        shifted.unwrap_or((Some(register), 0.0))
    }

    fn constant(&self, register: Register) -> Option<f64> {
        Some(self.symbols.as_number(self.goals.info(register).constant?)? as f64)
    }

    /// About the mean value of a register.
    fn mean(&self, register: Register, depth: usize) -> Option<f64> {
        let operand = |register| self.mean(register, depth.checked_sub(1)?);
        let from = |user: &Goal| match (user.kind, &user.registers[..]) {
            (Kind::Atom(atom), columns) if atom.sign == Sign::Positive => {
                self.column_mean(atom, columns.iter().position(|&own| own == register)?)
            }
            (Kind::Range(_), &[value, low, high]) if value == register => {
                Some((operand(low)? + operand(high)?) / 2.0)
            }
            (Kind::Binary(op, _), &[result, left, right]) if result == register => match op {
                BinaryOp::Add => Some(operand(left)? + operand(right)?),
                BinaryOp::Subtract => Some(operand(left)? - operand(right)?),
                BinaryOp::Multiply => Some(operand(left)? * operand(right)?),
                BinaryOp::Divide => Some(operand(left)? / self.constant(right).filter(|&by| by != 0.0)?),
                _ => None,
            },
            _ => None,
        };
        self.constant(register).or_else(|| self.goals.users(register).find_map(from))
    }

    fn column_mean(&self, atom: AtomGoal, column: usize) -> Option<f64> {
        let table = &self.store[atom.predicate];
        let rows = (0..table.len()).step_by(1 + table.len() as usize / SAMPLED_ROWS);
        let numbers: Vec<i64> =
            rows.filter_map(|row| self.symbols.as_number(table.row(row)[column])).collect();
        let sum: f64 = numbers.iter().map(|&number| number as f64).sum();
        (!numbers.is_empty()).then(|| sum / numbers.len() as f64)
    }
}

/// The atom, if it has all its rows. Keeping a growing table sorted may cost more than the interval.
fn sortable_atom(goal: &Goal) -> Option<AtomGoal> {
    match goal.kind {
        Kind::Atom(atom) if atom.sign == Sign::Positive && !atom.open => Some(atom),
        _ => None,
    }
}
