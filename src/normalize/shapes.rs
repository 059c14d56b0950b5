//! The shapes of atoms with anonymous variables.

use hashbrown::HashMap;

use super::scope::{Scope, Spelling};
use crate::ir::{PredicateId, Term, Var};
use crate::symbol::{Signature, Symbol};

/// The shape of an argument list, in prefix order.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Piece {
    Dropped,
    Kept,
    Value(Symbol),
    Function(Signature),
}

/// The hidden predicate for the atoms of a predicate that have one shape.
pub(super) type Projections = HashMap<(PredicateId, Vec<Piece>), PredicateId>;

#[derive(Default)]
pub(super) struct Cut {
    pub shape: Vec<Piece>,
    /// The terms that stay, and the variable that stands for each in the pattern.
    pub kept: Vec<Term>,
    pub kept_variables: Vec<Term>,
}

impl Cut {
    pub fn pattern(&mut self, term: &Term, scope: &Scope) -> Term {
        let variable = Term::from(Var::new(self.shape.len() as u32));
        match term {
            Term::Value(value) => {
                self.shape.push(Piece::Value(*value));
                return term.clone();
            }
            Term::Function(signature, arguments) => {
                self.shape.push(Piece::Function(*signature));
                return Term::Function(
                    *signature,
                    arguments.iter().map(|t| self.pattern(t, scope)).collect(),
                );
            }
            _ if is_anonymous(term, scope) => self.shape.push(Piece::Dropped),
            _ => {
                self.shape.push(Piece::Kept);
                self.kept.push(term.clone());
                self.kept_variables.push(variable.clone());
            }
        }
        variable
    }
}

pub(super) fn is_anonymous(term: &Term, scope: &Scope) -> bool {
    match term {
        Term::Variable(variable) => scope.get(*variable).spelling == Spelling::Anonymous,
        Term::Function(_, arguments) => arguments.iter().any(|argument| is_anonymous(argument, scope)),
        _ => false,
    }
}
