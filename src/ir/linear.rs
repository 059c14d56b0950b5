//! A term as a sum of multiples of other terms.
//!
//! No summand is ever cancelled or merged: `X-X` is undefined where `X` is a name, and must stay so.
//! Whether a sum may stand for the terms that it was read from is for its reader to say, since that
//! depends on their being integers.

use std::collections::BTreeMap;

use super::{Term, Var, VarSet};
use crate::diagnostic::Span;
use crate::symbol::{BinaryOp, Symbol, Symbols, UnaryOp};

#[derive(Clone)]
pub(crate) struct Summand {
    pub factor: i128,
    /// A variable, or a term that was not taken apart.
    pub term: Term,
}

#[derive(Clone, Default)]
pub(crate) struct Linear {
    pub summands: Vec<Summand>,
    pub constant: i128,
    /// That of an operation that it was read from, where an undefined one is reported.
    pub span: Option<Span>,
}

impl Linear {
    /// `None` if the term can never be an integer, or if a factor passes 128 bits.
    pub fn of(term: &Term, symbols: &Symbols) -> Option<Linear> {
        let mut sum = Linear::default();
        sum.add(1, term, symbols).map(|()| sum)
    }

    /// `left - right`, as for [`Linear::of`].
    pub fn difference(left: &Term, right: &Term, symbols: &Symbols) -> Option<Linear> {
        let mut sum = Linear::of(left, symbols)?;
        sum.add(-1, right, symbols).map(|()| sum)
    }

    /// `left - right`, taken apart at `+` and `-` alone. Each factor is 1 or -1, and a summand may be any term.
    pub fn addends(left: &Term, right: &Term) -> Linear {
        let mut sum = Linear::default();
        for (factor, side) in [(1, left), (-1, right)] {
            sum.each_addend(factor, side, &mut |sum, factor, term| sum.push(factor, term));
        }
        sum
    }

    pub fn add(&mut self, factor: i128, term: &Term, symbols: &Symbols) -> Option<()> {
        self.each_addend(factor, term, &mut |sum, factor, term| sum.add_addend(factor, term, symbols))
    }

    fn each_addend(
        &mut self,
        factor: i128,
        term: &Term,
        add: &mut dyn FnMut(&mut Linear, i128, &Term) -> Option<()>,
    ) -> Option<()> {
        let Term::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), operands, span) = term else {
            return add(self, factor, term);
        };
        self.span.get_or_insert(*span);
        self.each_addend(factor, &operands[0], add)?;
        self.each_addend(if *op == BinaryOp::Add { factor } else { factor.checked_neg()? }, &operands[1], add)
    }

    fn add_addend(&mut self, factor: i128, term: &Term, symbols: &Symbols) -> Option<()> {
        if let Term::Unary(.., span) | Term::Binary(.., span) = term {
            self.span.get_or_insert(*span);
        }
        let times = |value: &Symbol| factor.checked_mul(symbols.as_number(*value)?.into());
        match (term, term.children()) {
            (Term::Value(value), _) => {
                self.constant = self.constant.checked_add(times(value)?)?;
                Some(())
            }
            (Term::Function(..), _) => None,
            (Term::Unary(UnaryOp::Minus, ..), [operand]) => self.add(factor.checked_neg()?, operand, symbols),
            (
                Term::Binary(BinaryOp::Multiply, ..),
                [Term::Value(scale), other] | [other, Term::Value(scale)],
            ) => self.add(times(scale)?, other, symbols),
            _ => self.push(factor, term),
        }
    }

    fn push(&mut self, factor: i128, term: &Term) -> Option<()> {
        self.summands.push(Summand { factor, term: term.clone() });
        Some(())
    }

    pub fn negate(&mut self) {
        self.summands.iter_mut().for_each(|summand| summand.factor = summand.factor.saturating_neg());
        self.constant = self.constant.saturating_neg();
    }

    pub fn variables(&self) -> VarSet {
        VarSet::of_terms(self.summands.iter().map(|summand| &summand.term))
    }

    /// The total factor of each variable that has one. `None` unless all summands are variables.
    pub fn factors(&self) -> Option<BTreeMap<Var, i128>> {
        let mut factors = BTreeMap::new();
        for Summand { factor, term } in &self.summands {
            let total: &mut i128 = factors.entry(term.as_variable()?).or_default();
            *total = total.checked_add(*factor)?;
        }
        factors.retain(|_, factor| *factor != 0);
        Some(factors)
    }

    /// Its chosen summands, and the others with the constant.
    pub fn split(&self, mut is_chosen: impl FnMut(&Summand) -> bool) -> [Linear; 2] {
        let (chosen, others) = self.summands.iter().cloned().partition(|summand| is_chosen(summand));
        [Linear { summands: chosen, constant: 0, span: self.span }, Linear { summands: others, ..*self }]
    }

    /// The summands in their order. `None` if a factor or the constant passes 64 bits.
    pub fn spell(&self, symbols: &Symbols) -> Option<Term> {
        self.spell_with([BinaryOp::Add, BinaryOp::Subtract], symbols)
    }

    pub fn spell_with(&self, [plus, minus]: [BinaryOp; 2], symbols: &Symbols) -> Option<Term> {
        let number = |number: i128| Some(Term::Value(symbols.number(number.try_into().ok()?)));
        let apply =
            |op, left, right| Term::Binary(op, Box::new([left, right]), self.span.unwrap_or_default());
        let sign = |number: i128| if number < 0 { minus } else { plus };
        let unsigned = |Summand { factor, term }: &Summand| match factor.checked_abs()? {
            1 => Some(term.clone()),
            scale => Some(apply(BinaryOp::Multiply, number(scale)?, term.clone())),
        };
        let (mut sum, others, constant) = match self.summands.split_first() {
            Some((first, others)) if first.factor >= 0 => (unsigned(first)?, others, self.constant),
            _ => (number(self.constant)?, &self.summands[..], 0),
        };
        for summand in others {
            sum = apply(sign(summand.factor), sum, unsigned(summand)?);
        }
        Some(if constant == 0 { sum } else { apply(sign(constant), sum, number(constant.checked_abs()?)?) })
    }
}
