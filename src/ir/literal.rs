//! Body literals, and which variables they bind. A literal with an undefined term is false.

use smallvec::SmallVec;

use super::{PredicateId, Sign, Term, Var, VarSet};
use crate::diagnostic::Span;
use crate::symbol::{Callee, Relation, Symbol};

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub predicate: PredicateId,
    pub arguments: Vec<Term>,
    pub span: Span,
}

impl Atom {
    #[inline]
    pub fn as_ground(&self) -> Option<SmallVec<[Symbol; 8]>> {
        let is_ground = self.arguments.iter().all(|argument| argument.as_value().is_some());
        is_ground.then(|| self.arguments.iter().filter_map(Term::as_value).collect())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct AtomLiteral {
    pub sign: Sign,
    pub atom: Atom,
    /// Only selects instances, those where it can be true, and stays out of their ground bodies.
    pub silent: bool,
    /// Matching atoms may still be derived during or after this literal's turn.
    pub open: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Atom(AtomLiteral),
    Compare(Relation, [Term; 2]),
    /// `value = low..high`, with the terms in that order.
    Range(Box<[Term; 3]>, Span),
    /// `result = @name(arguments)`, with the result as the first term.
    Call(Callee, Vec<Term>, Span),
}

impl Literal {
    pub const FALSE: Literal = Literal::Compare(Relation::NotEqual, [const { Term::Value(Symbol::ZERO) }; 2]);

    pub fn signed(sign: Sign, atom: Atom) -> Literal {
        Literal::Atom(AtomLiteral { sign, atom, silent: false, open: false })
    }

    pub fn positive(atom: Atom) -> Literal {
        Literal::signed(Sign::Positive, atom)
    }

    /// Holds wherever the term has a value.
    pub fn defined(term: Term) -> Literal {
        Literal::Compare(Relation::GreaterOrEqual, [term, Term::Value(Symbol::INFIMUM)])
    }

    pub fn silenced(&self) -> Literal {
        match self {
            Literal::Atom(literal) => Literal::Atom(AtomLiteral { silent: true, ..literal.clone() }),
            other => other.clone(),
        }
    }

    pub fn as_atom(&self) -> Option<&AtomLiteral> {
        if let Literal::Atom(literal) = self { Some(literal) } else { None }
    }

    pub fn as_positive(&self) -> Option<&AtomLiteral> {
        self.as_atom().filter(|literal| literal.sign == Sign::Positive)
    }

    /// Whether this is a positive atom that the running fixpoint may still extend.
    pub fn is_recursive(&self) -> bool {
        self.as_positive().is_some_and(|literal| literal.open)
    }

    pub fn is_call(&self) -> bool {
        matches!(self, Literal::Call(..))
    }

    pub fn is_open(&self) -> bool {
        self.as_atom().is_some_and(|literal| literal.open)
    }

    /// Declares that every matching atom has been derived.
    pub fn close(&mut self) {
        if let Literal::Atom(literal) = self {
            literal.open = false;
        }
    }

    pub fn terms(&self) -> &[Term] {
        match self {
            Literal::Atom(literal) => &literal.atom.arguments,
            Literal::Compare(_, sides) => sides,
            Literal::Range(terms, _) => &terms[..],
            Literal::Call(_, terms, _) => terms,
        }
    }

    pub fn variables(&self) -> VarSet {
        VarSet::of_terms(self.terms())
    }

    /// Adds the variables that this literal binds once those in `bound` have values.
    /// Tells whether that is all it will ever bind.
    fn bind(&self, bound: &mut VarSet) -> bool {
        let matched = match self {
            Literal::Atom(literal) if literal.sign == Sign::Positive => self.terms(),
            Literal::Compare(Relation::Equal, sides) if sides[0].is_bound_by(bound) => &sides[1..],
            Literal::Compare(Relation::Equal, sides) if sides[1].is_bound_by(bound) => &sides[..1],
            Literal::Range(..) | Literal::Call(..)
                if self.terms()[1..].iter().all(|t| t.is_bound_by(bound)) =>
            {
                &self.terms()[..1]
            }
            Literal::Compare(Relation::Equal, _) | Literal::Range(..) | Literal::Call(..) => return false,
            Literal::Atom(_) | Literal::Compare(..) => &[],
        };
        let mut insert = |variable: Var| _ = bound.insert(variable);
        matched.iter().for_each(|term| term.each_matched_variable(&mut insert));
        true
    }
}

/// Adds to `bound` every variable that the literals make safe.
pub(crate) fn bind_all<'a>(literals: impl IntoIterator<Item = &'a Literal>, bound: &mut VarSet) {
    let mut waiting: Vec<&Literal> = literals.into_iter().filter(|literal| !literal.bind(bound)).collect();
    loop {
        let before = waiting.len();
        // Sweeping in both directions finishes a long chain of equations in either order.
        waiting.reverse();
        waiting.retain(|literal| !literal.bind(bound));
        if waiting.len() == before {
            return;
        }
    }
}

pub(crate) fn is_safe<'a>(literals: impl IntoIterator<Item = &'a Literal> + Clone) -> bool {
    let mut bound = VarSet::default();
    bind_all(literals.clone(), &mut bound);
    variables_of(literals).is_subset(&bound)
}

/// The most literals that are safe together once the `given` variables have values, and the others.
pub(crate) fn safe_part(mut literals: Vec<Literal>, given: &VarSet) -> (Vec<Literal>, Vec<Literal>) {
    let mut others = Vec::new();
    loop {
        let (mut bound, before) = (given.clone(), others.len());
        bind_all(&literals, &mut bound);
        others.extend(literals.extract_if(.., |literal| !literal.variables().is_subset(&bound)));
        if others.len() == before {
            return (literals, others);
        }
    }
}

pub(crate) fn variables_of<'a>(literals: impl IntoIterator<Item = &'a Literal>) -> VarSet {
    VarSet::of_terms(literals.into_iter().flat_map(Literal::terms))
}
