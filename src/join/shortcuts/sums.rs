//! Moves the addends of an equation to the sides where they make a key.
//!
//! For the atom `q(S,D)`, the equation `S-R = D-C` becomes `S-D = R-C`.

use crate::diagnostic::Span;
use crate::ir::Term;
use crate::symbol::{BinaryOp, Symbol};

/// An equation, as addends that sum to zero. Sides that are not sums may be any terms.
pub(super) struct Equation<'a> {
    addends: Vec<Addend<'a>>,
    /// Of one of its sums, to blame if a variable is no number.
    span: Span,
}

#[derive(Clone, Copy)]
struct Addend<'a> {
    term: &'a Term,
    is_negative: bool,
}

impl<'a> Equation<'a> {
    pub fn new(left: &'a Term, right: &'a Term) -> Equation<'a> {
        let mut equation = Equation { addends: Vec::new(), span: Span::default() };
        equation.add(left, false);
        equation.add(right, true);
        equation
    }

    fn add(&mut self, term: &'a Term, is_negative: bool) {
        match term {
            Term::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), operands, span) => {
                self.span = *span;
                self.add(&operands[0], is_negative);
                self.add(&operands[1], is_negative != (*op == BinaryOp::Subtract));
            }
            _ => self.addends.push(Addend { term, is_negative }),
        }
    }

    /// The sum of the chosen addends, and what it equals. The second may wrap around, since it must
    /// not overflow where the equation as written does not.
    pub fn isolate(&self, is_chosen: impl Fn(&Term) -> bool) -> Option<(Term, Term)> {
        let (chosen, others): (Vec<Addend>, Vec<Addend>) =
            self.addends.iter().partition(|addend| is_chosen(addend.term));
        let sign = chosen.first()?.is_negative;
        let left = self.sum(&chosen, sign, [BinaryOp::Add, BinaryOp::Subtract])?;
        Some((left, self.sum(&others, !sign, [BinaryOp::WrappingAdd, BinaryOp::WrappingSubtract])?))
    }

    fn sum(&self, addends: &[Addend<'_>], is_negated: bool, [plus, minus]: [BinaryOp; 2]) -> Option<Term> {
        let (mut sum, rest) = match addends.split_first()? {
            (first, rest) if first.is_negative == is_negated => (first.term.clone(), rest),
            _ => (Term::Value(Symbol::ZERO), addends),
        };
        for addend in rest {
            let op = if addend.is_negative == is_negated { plus } else { minus };
            sum = Term::Binary(op, Box::new([sum, addend.term.clone()]), self.span);
        }
        Some(sum)
    }
}
