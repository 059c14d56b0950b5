//! A comparison of integers as one sum against zero, whose summands may then go to either side.
//!
//! `T-S < 7` and `T < S+7` are both `T - S - 7 < 0`. They differ if `T` is no integer: the first is
//! undefined, and the second compares terms. So a side is only taken apart if it is an integer
//! wherever it is defined, and a variable that may be something else never stands alone: it is `T+0`.
//! No summand is cancelled, as that would make an undefined term disappear.

use super::Numbers;
use crate::diagnostic::Span;
use crate::ir::{Literal, Term, VarSet};
use crate::symbol::{BinaryOp, Relation, UnaryOp};

/// Every subset of the summands is tried as one side.
const MAX_SUMMANDS: usize = 6;

#[derive(Clone)]
pub(super) struct Summand {
    pub factor: i64,
    /// A variable, or an operation that is not linear.
    pub term: Term,
}

#[derive(Clone, Default)]
pub(in crate::hybrid) struct Linear {
    pub(super) summands: Vec<Summand>,
    pub(super) constant: i64,
    /// Where an undefined operation is reported.
    span: Option<Span>,
}

impl Linear {
    /// The left side less the right. `None` if they have no arithmetic, or if moving their terms
    /// might change the outcome.
    pub fn of(sides: &[Term; 2], numbers: &Numbers<'_>) -> Option<Linear> {
        let mut sum = Linear::default();
        for (side, factor) in sides.iter().zip([1, -1]) {
            numbers.is_integer(side).then_some(())?;
            sum.add(factor, side, numbers)?;
        }
        (sum.span.is_some() && sum.summands.len() <= MAX_SUMMANDS && sum.stays_in_range(numbers))
            .then_some(sum)
    }

    /// Adds a multiple of a term that is an integer wherever the comparison is defined.
    pub(super) fn add(&mut self, factor: i64, term: &Term, numbers: &Numbers<'_>) -> Option<()> {
        if let Term::Unary(.., span) | Term::Binary(.., span) = term {
            self.span.get_or_insert(*span);
        }
        let number = |term: &Term| numbers.symbols.as_number(term.as_value()?);
        match (term, term.children()) {
            (Term::Value(_), _) => {
                self.constant = self.constant.checked_add(factor.checked_mul(number(term)?)?)?
            }
            (Term::Function(..), _) => return None,
            (Term::Unary(UnaryOp::Minus, ..), [operand]) => {
                self.add(factor.checked_neg()?, operand, numbers)?
            }
            (Term::Binary(BinaryOp::Add, ..), [left, right]) => {
                self.add(factor, left, numbers)?;
                self.add(factor, right, numbers)?;
            }
            (Term::Binary(BinaryOp::Subtract, ..), [left, right]) => {
                self.add(factor, left, numbers)?;
                self.add(factor.checked_neg()?, right, numbers)?;
            }
            (
                Term::Binary(BinaryOp::Multiply, ..),
                [scale @ Term::Value(_), other] | [other, scale @ Term::Value(_)],
            ) => {
                self.add(factor.checked_mul(number(scale)?)?, other, numbers)?;
            }
            _ => self.summands.push(Summand { factor, term: term.clone() }),
        }
        Some(())
    }

    /// Whether no order of the summands overflows on the values in the tables.
    pub(super) fn stays_in_range(&self, numbers: &Numbers<'_>) -> bool {
        let largest = |summand: &Summand| {
            summand.factor.unsigned_abs().saturating_mul(numbers.magnitude(&summand.term).max(1))
        };
        let total = self.summands.iter().map(largest).fold(self.constant.unsigned_abs(), u64::saturating_add);
        i64::try_from(total).is_ok()
    }

    pub(super) fn negate(&mut self) {
        self.summands.iter_mut().for_each(|summand| summand.factor = -summand.factor);
        self.constant = -self.constant;
    }

    fn variables(&self) -> VarSet {
        VarSet::of_terms(self.summands.iter().map(|summand| &summand.term))
    }

    /// Every way to write the sum as `left - right`, with summands on both sides and the constant on the right.
    pub(super) fn sides(&self) -> impl Iterator<Item = [Linear; 2]> {
        (1..(1_usize << self.summands.len()) - 1).map(|on_left| {
            let empty = Linear { span: self.span, ..Linear::default() };
            let (mut left, mut right) = (empty.clone(), Linear { constant: self.constant, ..empty });
            for (position, summand) in self.summands.iter().enumerate() {
                let side = if on_left >> position & 1 == 1 { &mut left } else { &mut right };
                side.summands.push(summand.clone());
            }
            right.negate();
            [left, right]
        })
    }

    /// Every way to write `sum relation 0` with no variable on both sides. The left side has one
    /// spelling, whichever comparison it comes from.
    pub fn separations(&self, relation: Relation, numbers: &Numbers<'_>) -> Vec<(Term, Relation, Term)> {
        let mut found = Vec::new();
        for [mut left, mut right] in self.sides() {
            if left.variables().intersects(&right.variables()) {
                continue;
            }
            left.summands.sort_by_key(|summand| summand.term.variables().iter().next());
            let is_negative = left.summands[0].factor < 0;
            if is_negative {
                left.negate();
                right.negate();
            }
            right.summands.sort_by_key(|summand| summand.factor < 0);
            let relation = if is_negative { relation.flipped() } else { relation };
            found.push((left.term(numbers), relation, right.term(numbers)));
        }
        found
    }

    /// `sum relation 0`, with the constant on the right.
    pub(super) fn compared(&self, relation: Relation, numbers: &Numbers<'_>) -> Literal {
        let left = Linear { constant: 0, ..self.clone() }.term(numbers);
        Literal::Compare(relation, [left, Term::Value(numbers.symbols.number(-self.constant))])
    }

    /// The summands in their order. It is undefined unless they are all integers.
    pub(super) fn term(&self, numbers: &Numbers<'_>) -> Term {
        let number = |number| Term::Value(numbers.symbols.number(number));
        let apply =
            |op, left, right| Term::Binary(op, Box::new([left, right]), self.span.unwrap_or_default());
        let sign = |number: i64| if number < 0 { BinaryOp::Subtract } else { BinaryOp::Add };
        let unsigned = |Summand { factor, term }: &Summand| match factor.abs() {
            1 => term.clone(),
            scale => apply(BinaryOp::Multiply, number(scale), term.clone()),
        };
        let (start, others, constant) = match self.summands.split_first() {
            Some((first, others)) if first.factor >= 0 => (unsigned(first), others, self.constant),
            _ => (number(self.constant), &self.summands[..], 0),
        };
        let sum =
            others.iter().fold(start, |sum, summand| apply(sign(summand.factor), sum, unsigned(summand)));
        if constant == 0 && numbers.is_integer(&sum) {
            return sum;
        }
        apply(sign(constant), sum, number(constant.abs()))
    }
}
