//! Terms that are linear in the values of sums and counts, and their elements as those of one sum.

use super::draft::{Draft, Obstacle, Value};
use crate::diagnostic::Span;
use crate::ir::{AggregateFunction, Element, Literal, Term, VarSet};
use crate::symbol::{BinaryOp, Relation, Symbol, Symbols, UnaryOp};

pub(super) struct Linear<'d> {
    /// Each value once, with its factor.
    pub parts: Vec<(&'d Value<'d>, Term)>,
    /// The term where all values are zero. It is defined exactly where the whole term is.
    pub rest: Term,
}

/// Builds terms, and folds those that are ground.
#[derive(Clone, Copy)]
pub(super) struct Algebra<'d> {
    pub draft: &'d Draft<'d>,
    pub symbols: &'d Symbols,
}

impl<'d> Algebra<'d> {
    pub fn number(self, number: i64) -> Term {
        Term::Value(self.symbols.number(number))
    }

    pub fn binary(self, op: BinaryOp, left: Term, right: Term, span: Span) -> Term {
        let folded =
            left.as_value().zip(right.as_value()).and_then(|(a, b)| op.apply(a, b, self.symbols).ok());
        folded.map_or_else(|| Term::Binary(op, Box::new([left, right]), span), Term::Value)
    }

    pub fn linear(self, term: &Term) -> Result<Linear<'d>, Obstacle> {
        let Some(value) = self.draft.values_in([term]).next() else {
            return Ok(Linear { parts: Vec::new(), rest: term.clone() });
        };
        match term {
            Term::Variable(_)
                if !matches!(value.function(), AggregateFunction::Min | AggregateFunction::Max) =>
            {
                Ok(Linear { parts: vec![(value, self.number(1))], rest: self.number(0) })
            }
            Term::Unary(UnaryOp::Minus, operand, span) => {
                Ok(self.scaled(self.linear(operand)?, &self.number(-1), *span))
            }
            Term::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), operands, span) => {
                Ok(self.combined(*op, self.linear(&operands[0])?, self.linear(&operands[1])?, *span))
            }
            Term::Binary(BinaryOp::Multiply, operands, span) => {
                let [left, right] = &**operands;
                let (factor, other) =
                    if self.draft.has_values([left]) { (right, left) } else { (left, right) };
                self.draft.forbid_values([factor])?;
                Ok(self.scaled(self.linear(other)?, factor, *span))
            }
            _ => Err(value.obstacle()),
        }
    }

    fn scaled(self, linear: Linear<'d>, factor: &Term, span: Span) -> Linear<'d> {
        let scale = |term| self.binary(BinaryOp::Multiply, term, factor.clone(), span);
        let parts = linear.parts.into_iter().map(|(value, own)| (value, scale(own))).collect();
        Linear { parts, rest: scale(linear.rest) }
    }

    /// The sum or the difference.
    pub fn combined(self, op: BinaryOp, left: Linear<'d>, right: Linear<'d>, span: Span) -> Linear<'d> {
        let mut parts = left.parts;
        for (value, factor) in right.parts {
            match parts.iter_mut().find(|(known, _)| known.variable == value.variable) {
                Some((_, known)) => *known = self.binary(op, known.clone(), factor, span),
                None => parts.push((value, self.binary(op, self.number(0), factor, span))),
            }
        }
        Linear { parts, rest: self.binary(op, left.rest, right.rest, span) }
    }

    /// The elements of one `#sum` that has the value of the parts. Each tuple is a weight, the number
    /// of its part if there are several, and the tuple that it had.
    pub fn elements(self, linear: &Linear<'_>) -> Vec<Element> {
        let mut elements = Vec::new();
        for (number, (value, factor)) in linear.parts.iter().enumerate() {
            for mut element in self.draft.elements(value) {
                let weight = match (value.function(), element.tuple.first()) {
                    (AggregateFunction::Count, _) => self.number(1),
                    (_, Some(weight)) => weight.clone(),
                    (_, None) => continue,
                };
                if value.function() == AggregateFunction::SumPlus {
                    let sides = [weight.clone(), Term::Value(Symbol::ZERO)];
                    element.condition.push(Literal::Compare(Relation::GreaterOrEqual, sides));
                }
                let weight = match factor.as_value().and_then(Symbol::as_small) {
                    Some(1) => weight,
                    _ => self.binary(BinaryOp::Multiply, factor.clone(), weight, element.span),
                };
                let part = (linear.parts.len() > 1).then(|| self.number(number as i64));
                element.tuple.splice(..0, [weight].into_iter().chain(part));
                elements.push(element);
            }
        }
        elements
    }
}

impl Linear<'_> {
    /// The variables of the rule that the parts depend on.
    pub fn globals(&self) -> VarSet {
        VarSet::of_terms(self.parts.iter().flat_map(|(value, factor)| value.arguments.iter().chain([factor])))
    }
}
