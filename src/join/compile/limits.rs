//! Finds what confines a register, so that a sorted index can skip the rows outside.
//!
//! With `S` bound, each of `T < S`, `T = S..E`, `T-S < 10` and `|T-S| <= D` confines `T`. The
//! comparisons themselves still run, so a limit only has to let all their solutions through.

use smallvec::smallvec;

use super::Compiler;
use crate::join::Register;
use crate::join::goals::Kind;
use crate::join::plan::Limit;
use crate::symbol::{BinaryOp, Relation, UnaryOp};

/// Limits are followed back through this many operations.
const MAX_DEPTH: usize = 4;

impl Compiler<'_> {
    pub(super) fn limits(&self, register: Register) -> Vec<Limit> {
        self.limits_within(register, MAX_DEPTH)
    }

    fn limits_within(&self, register: Register, depth: usize) -> Vec<Limit> {
        let is_bound = |register: Register| self.bound[register as usize];
        let by = |relation, other| {
            is_bound(other).then(|| Limit { relation, plus: smallvec![other], minus: smallvec![] })
        };
        let of_result = |result| if depth > 0 { self.limits_within(result, depth - 1) } else { Vec::new() };
        let mut limits = Vec::new();
        for user in self.goals.users(register) {
            match (user.kind, &user.registers[..]) {
                (Kind::Compare(Relation::Equal | Relation::NotEqual), _) => {}
                (Kind::Compare(relation), &[left, right]) if left == register => {
                    limits.extend(by(relation, right))
                }
                (Kind::Compare(relation), &[left, _]) => limits.extend(by(relation.flipped(), left)),
                (Kind::Range(_), &[value, low, high]) if value == register => {
                    limits.extend(by(Relation::GreaterOrEqual, low));
                    limits.extend(by(Relation::LessOrEqual, high));
                }
                (Kind::Range(_), &[value, low, _]) if low == register => {
                    limits.extend(by(Relation::LessOrEqual, value))
                }
                (Kind::Range(_), &[value, ..]) => limits.extend(by(Relation::GreaterOrEqual, value)),
                (_, &[result, ..]) if result == register => {}
                (Kind::Binary(BinaryOp::Add, _), &[sum, left, right])
                    if is_bound(left) || is_bound(right) =>
                {
                    let other = if left == register { right } else { left };
                    limits.extend(of_result(sum).into_iter().map(|limit| limit.minus(other)));
                }
                (Kind::Binary(BinaryOp::Subtract, _), &[difference, _, right]) if is_bound(right) => {
                    limits.extend(of_result(difference).into_iter().map(|limit| limit.plus(right)));
                }
                (Kind::Binary(BinaryOp::Subtract, _), &[difference, left, _]) if is_bound(left) => {
                    limits.extend(of_result(difference).into_iter().map(|limit| limit.mirrored().plus(left)));
                }
                (Kind::Unary(UnaryOp::Absolute, _), &[magnitude, _]) => {
                    for limit in of_result(magnitude).into_iter().filter(Limit::is_upper) {
                        limits.extend([limit.clone().mirrored(), limit]);
                    }
                }
                _ => {}
            }
        }
        limits
    }
}

impl Limit {
    fn plus(mut self, register: Register) -> Limit {
        self.plus.push(register);
        self
    }

    fn minus(mut self, register: Register) -> Limit {
        self.minus.push(register);
        self
    }

    /// The same limit, for the negated value.
    fn mirrored(self) -> Limit {
        Limit { relation: self.relation.flipped(), plus: self.minus, minus: self.plus }
    }
}
