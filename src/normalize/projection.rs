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

use super::lowering::Lowering;
use super::shapes::{Cut, is_anonymous};
use crate::ir::{Atom, Head, Literal, Sign};

impl Lowering<'_> {
    pub(super) fn project_anonymous(&mut self, atom: Atom) -> Atom {
        if !atom.arguments.iter().any(|argument| is_anonymous(argument, &self.scope)) {
            return atom;
        }
        let mut cut = Cut::default();
        let pattern = atom.arguments.iter().map(|argument| cut.pattern(argument, &self.scope)).collect();
        let key = (atom.predicate, cut.shape);
        let predicate = self.projections.get(&key).copied().unwrap_or_else(|| {
            let head = self.hidden_atom(cut.kept_variables, atom.span);
            let predicate = head.predicate;
            self.projections.insert(key, predicate);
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
