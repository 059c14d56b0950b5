//! Terms that are linear in the values of sums and counts, and their elements as those of one sum.

use super::draft::{Draft, Obstacle, Value};
use super::groups::Size;
use crate::diagnostic::Span;
use crate::ir::{AggregateFunction, Element, Linear, Literal, Summand, Term, VarSet};
use crate::rewrite::terms::Numbers;
use crate::symbol::{BinaryOp, Relation, Symbol};

/// A multiple of a value.
pub(super) struct Part<'d> {
    pub value: &'d Value<'d>,
    pub size: Size,
    pub factor: Term,
    /// No group's weights add up to more, once they are multiplied.
    pub heaviest: f64,
}

pub(super) struct Weighted<'d> {
    /// Each value once, in the order of the draft.
    pub parts: Vec<Part<'d>>,
    /// The term where all values are zero. It is defined exactly where the whole term is.
    pub rest: Linear,
}

/// A draft, with what the tables tell about its values and its other variables.
#[derive(Clone, Copy)]
pub(super) struct Algebra<'d> {
    pub draft: &'d Draft<'d>,
    /// One for each value.
    pub sizes: &'d [Size],
    pub numbers: &'d Numbers<'d>,
}

impl Part<'_> {
    pub fn constant_factor(&self) -> Option<i64> {
        self.factor.as_value().and_then(Symbol::as_small)
    }
}

/// The variables of the rule that the parts depend on.
pub(super) fn globals(parts: &[Part<'_>]) -> VarSet {
    VarSet::of_terms(parts.iter().flat_map(|part| part.value.arguments.iter().chain([&part.factor])))
}

impl<'d> Algebra<'d> {
    pub fn number(self, number: i64) -> Term {
        Term::Value(self.numbers.symbols.number(number))
    }

    /// Folds what is ground, and leaves out a factor of 1.
    fn binary(self, op: BinaryOp, left: Term, right: Term, span: Span) -> Term {
        if op == BinaryOp::Multiply && left.as_value().and_then(Symbol::as_small) == Some(1) {
            return right;
        }
        let operands = left.as_value().zip(right.as_value());
        let folded = operands.and_then(|(left, right)| op.apply(left, right, self.numbers.symbols).ok());
        folded.map_or_else(|| Term::Binary(op, Box::new([left, right]), span), Term::Value)
    }

    pub fn part(self, value: &'d Value<'d>, factor: Term) -> Part<'d> {
        let position = self.draft.values.iter().position(|other| other.variable == value.variable);
        let size = self.sizes[position.expect("it is of this draft")];
        let scale = self.numbers.magnitude(&factor).map_or(f64::INFINITY, |magnitude| magnitude as f64);
        Part { value, size, factor, heaviest: scale * size.weight as f64 }
    }

    pub fn read_term(self, term: &Term) -> Result<Weighted<'d>, Obstacle> {
        let sum = Linear::of(term, self.numbers.symbols).filter(|sum| self.numbers.stays_in_range(sum));
        self.read(&sum.ok_or_else(|| self.draft.obstacle_in([term]))?)
    }

    /// The sum must stay in range.
    pub fn read(self, sum: &Linear) -> Result<Weighted<'d>, Obstacle> {
        let [with_values, mut rest] = sum.split(|summand| self.draft.has_values([&summand.term]));
        let (mut parts, span) = (Vec::<Part<'d>>::new(), sum.span.unwrap_or_default());
        for Summand { factor, mut term } in with_values.summands {
            let scale = self.number(factor.try_into().expect("the sum stays in range"));
            for (value, own) in self.factors_in(&term)? {
                let mut total = self.binary(BinaryOp::Multiply, scale.clone(), own, span);
                if let Some(known) = parts.iter().position(|part| part.value.variable == value.variable) {
                    total = self.binary(BinaryOp::Add, parts.remove(known).factor, total, span);
                }
                parts.push(self.part(value, total));
            }
            if term.as_variable().is_none() {
                self.zero_values(&mut term);
                rest.summands.push(Summand { factor, term });
            }
        }
        parts.sort_by_key(|part| part.value.variable);
        Ok(Weighted { parts, rest })
    }

    /// For a value, or a product of which one side has values.
    fn factors_in(self, term: &Term) -> Result<Vec<(&'d Value<'d>, Term)>, Obstacle> {
        match term {
            Term::Variable(variable) => {
                let value = self.draft.value(*variable).filter(|value| value.is_sum());
                Ok(vec![(value.ok_or_else(|| self.draft.obstacle_in([term]))?, self.number(1))])
            }
            Term::Binary(BinaryOp::Multiply, operands, span) => {
                let [left, right] = &**operands;
                let (scale, other) =
                    if self.draft.has_values([left]) { (right, left) } else { (left, right) };
                self.draft.forbid_values([scale])?;
                let scaled = |part: Part<'d>| {
                    (part.value, self.binary(BinaryOp::Multiply, part.factor, scale.clone(), *span))
                };
                Ok(self.read_term(other)?.parts.into_iter().map(scaled).collect())
            }
            _ => Err(self.draft.obstacle_in([term])),
        }
    }

    pub fn zero_values(self, term: &mut Term) {
        term.substitute(&|variable| self.draft.value(variable).map(|_| self.number(0)));
    }

    /// The elements of one `#sum` that has the value of the parts. Each tuple is a weight, the number
    /// of its part if there are several, and the tuple that it had.
    pub fn elements(self, parts: &[Part<'_>]) -> Vec<Element> {
        let mut elements = Vec::new();
        for (number, Part { value, factor, .. }) in parts.iter().enumerate() {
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
                let weight = self.binary(BinaryOp::Multiply, factor.clone(), weight, element.span);
                let part = (parts.len() > 1).then(|| self.number(number as i64));
                element.tuple.splice(..0, [weight].into_iter().chain(part));
                elements.push(element);
            }
        }
        elements
    }
}
