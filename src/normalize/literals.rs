//! Lowers atoms and literals. A comparison chain becomes its links; a negated one is a choice
//! between them, expanded like a pool.

use super::lowering::Lowering;
use crate::ir::{Atom, Literal, Sign, Term, VarSet};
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
            LiteralKind::Comparison(first, links) => _ = self.chain(first, links, is_negated, out),
        }
    }

    /// Returns the variables of the whole chain, though a negated one only tests one link per copy.
    /// An interval counts with its value, and not with the variables of its limits.
    pub(super) fn chain(
        &mut self,
        first: &ast::Term,
        links: &[(Relation, ast::Term)],
        is_negated: bool,
        out: &mut Vec<Literal>,
    ) -> VarSet {
        if let [(relation, second)] = links {
            self.comparison(first, if is_negated { relation.negated() } else { *relation }, second, out);
            return match out.last().expect("a comparison was just added") {
                Literal::Range(terms, _) => terms[0].variables(),
                comparison => comparison.variables(),
            };
        }
        let mut needed = Vec::new();
        let sources = [first].into_iter().chain(links.iter().map(|(_, term)| term));
        let terms: Vec<Term> = sources.map(|term| self.term(term, &mut needed)).collect();
        let variables = VarSet::of_terms(&terms);
        let link = |index: usize, relation| {
            Literal::Compare(relation, [terms[index].clone(), terms[index + 1].clone()])
        };
        if is_negated {
            // An empty interval leaves no instance at all, but an undefined term only spoils its own links.
            out.extend(
                needed
                    .into_iter()
                    .filter(|literal| matches!(literal, Literal::Range(..) | Literal::Call(..))),
            );
            let index = self.pools.pick_link(links.len());
            out.push(link(index, links[index].0.negated()));
        } else {
            out.extend(needed);
            out.extend(links.iter().enumerate().map(|(index, (relation, _))| link(index, *relation)));
        }
        variables
    }

    fn comparison(
        &mut self,
        left: &ast::Term,
        relation: Relation,
        right: &ast::Term,
        out: &mut Vec<Literal>,
    ) {
        // `X = 1..n` needs no variable of its own, and so does not look wider than it is.
        let (value, limits) =
            if let TermKind::Variable(_) = left.kind { (left, right) } else { (right, left) };
        if let (TermKind::Variable(_), Relation::Equal, TermKind::Interval(low, high)) =
            (&value.kind, relation, &limits.kind)
        {
            let terms = [self.term(value, out), self.term(low, out), self.term(high, out)];
            out.push(Literal::Range(Box::new(terms), limits.span));
        } else {
            let sides = [self.term(left, out), self.term(right, out)];
            out.push(Literal::Compare(relation, sides));
        }
    }

    /// An atom that is read. Under a negation its anonymous variables are projected away.
    pub(super) fn signed_atom(&mut self, atom: &ast::Atom, sign: Sign, out: &mut Vec<Literal>) -> Atom {
        let (signature, atom) = self.atom(atom, out);
        self.usage.note_use(signature, atom.span);
        match sign {
            _ if self.gringo_view.is_some() => self.project_as_gringo(atom, sign),
            Sign::Positive => atom,
            Sign::Not | Sign::NotNot => self.project_anonymous(atom),
        }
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
