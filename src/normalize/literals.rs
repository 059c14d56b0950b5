//! Lowers atoms and literals. A comparison chain becomes its links; a negated one is a choice
//! between them, expanded like a pool.

use super::lowering::Lowering;
use crate::ir::{Atom, Literal, Sign};
use crate::symbol::{Relation, Signature};
use crate::syntax::ast::{self, LiteralKind, TermKind};

/// The sign that makes a literal true exactly where `sign` makes it false.
pub(super) fn opposite(sign: Sign) -> Sign {
    if sign == Sign::Not { Sign::NotNot } else { Sign::Not }
}

impl Lowering<'_> {
    pub(super) fn literal(&mut self, literal: &ast::Literal, out: &mut Vec<Literal>) {
        self.literal_with_sign(literal, literal.sign, out);
    }

    pub(super) fn literals(&mut self, literals: &[ast::Literal], out: &mut Vec<Literal>) {
        literals.iter().for_each(|literal| self.literal(literal, out));
    }

    pub(super) fn literal_with_sign(&mut self, literal: &ast::Literal, sign: Sign, out: &mut Vec<Literal>) {
        let is_negated = sign == Sign::Not;
        match &literal.kind {
            LiteralKind::Boolean(value) => out.extend((*value == is_negated).then_some(Literal::FALSE)),
            LiteralKind::Atom(atom) => {
                let atom = self.signed_atom(atom, sign, out);
                out.push(Literal::signed(sign, atom));
            }
            LiteralKind::Comparison(first, links) if is_negated => {
                let index = self.pools.pick_index(links.len());
                let left = index.checked_sub(1).map_or(first, |previous| &links[previous].1);
                self.comparison(left, links[index].0.negated(), &links[index].1, out);
                let terms = [first].into_iter().chain(links.iter().map(|(_, term)| term)).enumerate();
                for (_, other) in terms.filter(|(position, _)| !(index..=index + 1).contains(position)) {
                    self.require_instance(other, out);
                }
            }
            LiteralKind::Comparison(first, links) if links.len() == 1 => {
                self.comparison(first, links[0].0, &links[0].1, out);
            }
            LiteralKind::Comparison(first, links) => {
                let mut left = self.term(first, out);
                for (relation, right) in links {
                    let right = self.term(right, out);
                    out.push(Literal::Compare(*relation, [left, right.clone()]));
                    left = right;
                }
            }
        }
    }

    /// An empty interval leaves a chain no instance at all, whichever link would have failed.
    fn require_instance(&mut self, term: &ast::Term, out: &mut Vec<Literal>) {
        let mut needed = Vec::new();
        self.term(term, &mut needed);
        out.extend(
            needed.into_iter().filter(|literal| matches!(literal, Literal::Range(..) | Literal::Call(..))),
        );
    }

    fn comparison(
        &mut self,
        left: &ast::Term,
        relation: Relation,
        right: &ast::Term,
        out: &mut Vec<Literal>,
    ) {
        // `X = 1..n` needs no variable of its own, and so does not look wider than it is.
        if let (TermKind::Variable(_), Relation::Equal, TermKind::Interval(low, high)) =
            (&left.kind, relation, &right.kind)
        {
            let terms = [self.term(left, out), self.term(low, out), self.term(high, out)];
            out.push(Literal::Range(Box::new(terms), right.span));
        } else {
            let sides = [self.term(left, out), self.term(right, out)];
            out.push(Literal::Compare(relation, sides));
        }
    }

    /// An atom that is read. Under a negation its anonymous variables are projected away.
    pub(super) fn signed_atom(&mut self, atom: &ast::Atom, sign: Sign, out: &mut Vec<Literal>) -> Atom {
        let (signature, atom) = self.atom(atom, out);
        self.usage.note_use(signature, atom.span);
        if sign == Sign::Positive { atom } else { self.project_anonymous(atom) }
    }

    pub(super) fn head_atom(&mut self, atom: &ast::Atom, out: &mut Vec<Literal>) -> Atom {
        let (signature, atom) = self.atom(atom, out);
        self.usage.defined.insert(signature);
        atom
    }

    pub(super) fn atom(&mut self, atom: &ast::Atom, out: &mut Vec<Literal>) -> (Signature, Atom) {
        let arguments = self.pools.pick(&atom.alternatives);
        let signature = Signature::new(atom.name, arguments.len(), atom.negative);
        let arguments = self.terms(arguments, out);
        (signature, Atom { predicate: self.predicate(signature), arguments, span: atom.span })
    }
}
