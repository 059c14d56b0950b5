//! Projects anonymous variables out of an atom.
//!
//! ```text
//! idle(R) :- robot(R), not move(R,_).
//! ```
//!
//! becomes, with one hidden predicate for all atoms of that shape,
//!
//! ```text
//! moves(R) :- move(R,D).
//! idle(R) :- robot(R), not moves(R).
//! ```
//!
//! Under a negation this is what `_` means. In a positive atom it keeps the rest of the rule from
//! being written once for each value.

use hashbrown::HashMap;

use super::lowering::Lowering;
use super::scope::{Scope, Spelling};
use crate::ir::{Atom, Head, Literal, PredicateId, Sign, Term, Var};
use crate::symbol::{Signature, Symbol};

/// The shape of an argument list, in prefix order.
#[derive(PartialEq, Eq, Hash)]
enum Piece {
    Dropped,
    Kept,
    Value(Symbol),
    Function(Signature),
}

#[derive(Default)]
pub(super) struct Projections(HashMap<(PredicateId, Vec<Piece>), PredicateId>);

#[derive(Default)]
struct Cut {
    shape: Vec<Piece>,
    /// The terms that stay, and the variable that stands for each in the pattern.
    kept: Vec<Term>,
    kept_variables: Vec<Term>,
}

impl Cut {
    fn pattern(&mut self, term: &Term, scope: &Scope) -> Term {
        let variable = Term::from(Var(self.shape.len() as u32));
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

fn is_anonymous(term: &Term, scope: &Scope) -> bool {
    match term {
        Term::Variable(variable) => scope.get(*variable).spelling == Spelling::Anonymous,
        Term::Function(_, arguments) => arguments.iter().any(|argument| is_anonymous(argument, scope)),
        _ => false,
    }
}

impl Lowering<'_> {
    pub(super) fn project_anonymous(&mut self, atom: Atom) -> Atom {
        if !atom.arguments.iter().any(|argument| is_anonymous(argument, &self.scope)) {
            return atom;
        }
        let mut cut = Cut::default();
        let pattern = atom.arguments.iter().map(|argument| cut.pattern(argument, &self.scope)).collect();
        let key = (atom.predicate, cut.shape);
        let predicate = self.projections.0.get(&key).copied().unwrap_or_else(|| {
            let head = self.hidden_atom(cut.kept_variables, atom.span);
            let predicate = head.predicate;
            self.projections.0.insert(key, predicate);
            self.add_rule(Head::normal(head), vec![Literal::positive(Atom { arguments: pattern, ..atom })]);
            predicate
        });
        Atom { predicate, arguments: cut.kept, span: atom.span }
    }

    pub(super) fn project_positive_atoms(&mut self, body: &mut [Literal]) {
        for literal in body {
            if let Literal::Atom(literal) = literal
                && literal.sign == Sign::Positive
                && literal.atom.arguments.iter().any(|argument| is_anonymous(argument, &self.scope))
            {
                literal.atom = self.project_anonymous(literal.atom.clone());
            }
        }
    }
}
