//! A comparison of integers as one sum against zero, whose summands may then go to either side.
//!
//! `T-S < 7` and `T < S+7` are both `T - S - 7 < 0`. They differ if `T` is no integer: the first is
//! undefined, and the second compares terms. So a side is only taken apart if it is an integer
//! wherever it is defined, and a variable that may be something else never stands alone: it is `T+0`.

use super::Numbers;
use crate::ir::{Linear, Literal, Summand, Term};
use crate::symbol::{BinaryOp, Relation, Symbol};

impl Numbers<'_> {
    /// The left side less the right. `None` if moving their terms might change the outcome.
    pub fn difference(&self, [left, right]: &[Term; 2]) -> Option<Linear> {
        (self.is_integer(left) && self.is_integer(right)).then_some(())?;
        Linear::difference(left, right, self.symbols).filter(|sum| self.stays_in_range(sum))
    }

    /// Whether no order of the summands overflows on the values in the tables.
    pub fn stays_in_range(&self, sum: &Linear) -> bool {
        let add = |total: u128, Summand { factor, term }: &Summand| {
            total.checked_add(factor.unsigned_abs().checked_mul(self.magnitude(term)?.max(1).into())?)
        };
        let total = sum.summands.iter().try_fold(sum.constant.unsigned_abs(), add);
        total.is_some_and(|total| i64::try_from(total).is_ok())
    }

    /// A term that is undefined unless all summands are integers. The sum must stay in range.
    pub fn spell(&self, sum: &Linear) -> Term {
        let term = sum.spell(self.symbols).expect("it stays in range");
        if self.is_integer(&term) {
            return term;
        }
        Term::Binary(BinaryOp::Add, Box::new([term, Term::Value(Symbol::ZERO)]), sum.span.unwrap_or_default())
    }

    /// `sum relation 0`, with the constant on the right.
    pub fn compared(&self, sum: &Linear, relation: Relation) -> Literal {
        let [left, mut right] = sum.split(|_| true);
        right.negate();
        Literal::Compare(relation, [self.spell(&left), self.spell(&right)])
    }
}
