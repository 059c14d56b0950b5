//! Puts terms in the place of variables.

use super::{Literal, Term, Var, variables_of};

impl Term {
    /// Replaces each variable for which `image` has a term. The images are not searched in turn.
    pub fn substitute(&mut self, image: &impl Fn(Var) -> Option<Term>) {
        match self {
            Term::Value(_) => {}
            Term::Variable(variable) => {
                if let Some(term) = image(*variable) {
                    *self = term;
                }
            }
            Term::Function(_, arguments) => arguments.iter_mut().for_each(|term| term.substitute(image)),
            Term::Unary(_, operand, _) => operand.substitute(image),
            Term::Binary(_, operands, _) => operands.iter_mut().for_each(|term| term.substitute(image)),
        }
    }
}

impl Literal {
    pub fn substitute(&mut self, image: &impl Fn(Var) -> Option<Term>) {
        let terms: &mut [Term] = match self {
            Literal::Atom(literal) => &mut literal.atom.arguments,
            Literal::Compare(_, sides) => sides,
            Literal::Range(terms, _) => &mut terms[..],
            Literal::Call(_, terms, _) => terms,
        };
        terms.iter_mut().for_each(|term| term.substitute(image));
    }
}

/// The least number above all variables of the literals.
pub(crate) fn first_unused(literals: &[Literal]) -> u32 {
    variables_of(literals).unused().next().expect("variables do not run out").0
}
