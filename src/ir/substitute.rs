//! Puts terms in the place of variables.

use super::{Element, Head, Literal, Rule, Term, Var, variables_of};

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

impl Element {
    pub fn substitute(&mut self, image: &impl Fn(Var) -> Option<Term>) {
        self.tuple.iter_mut().for_each(|term| term.substitute(image));
        self.condition.iter_mut().for_each(|literal| literal.substitute(image));
    }
}

impl Rule {
    pub fn substitute(&mut self, image: &impl Fn(Var) -> Option<Term>) {
        let substitute = |terms: &mut [Term]| terms.iter_mut().for_each(|term| term.substitute(image));
        match &mut self.head {
            Head::Disjunction(atoms) => atoms.iter_mut().for_each(|atom| substitute(&mut atom.arguments)),
            Head::Choice(atom) | Head::Domain(atom) | Head::Candidate(atom) => {
                substitute(&mut atom.arguments)
            }
            Head::Directive(_, terms) => substitute(terms),
        }
        self.body.iter_mut().for_each(|literal| literal.substitute(image));
    }
}

/// The least number above all variables of the literals.
pub(crate) fn first_unused(literals: &[Literal]) -> u32 {
    variables_of(literals).unused().next().expect("variables do not run out").number
}
