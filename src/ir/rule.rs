//! Rules with flat bodies.

use super::{Aggregate, Atom, Literal, Origin, PredicateId, Term, VarSet};

/// A statement for the solver that is not a rule. The comments give the terms of its head.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Directive {
    /// Weight, priority, further terms.
    Minimize,
    /// The same, for an element of a sum whose value the source minimizes.
    MinimizeElement,
    /// The term.
    Show,
    /// From, to.
    Edge,
    /// Truth value, arguments of the atom.
    External(PredicateId, Precedence),
    /// Arguments of the atom.
    Project(PredicateId),
    /// Bias, priority, modifier, arguments of the atom.
    Heuristic(PredicateId),
}

/// Which value an external gets that is declared more than once.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Precedence {
    /// The declaration with the highest counts.
    pub rank: u32,
    /// Whether the first instance for an atom counts, and not the last. gringo looks for just one match
    /// of a literal that binds the value and nothing of the atom.
    pub takes_first_value: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Head {
    /// No atom for a constraint, one for a normal rule.
    Disjunction(Vec<Atom>),
    Choice(Atom),
    /// Makes the atom a fact wherever the body can be true. For hidden predicates that list values.
    Domain(Atom),
    /// Numbers the atom wherever the body can be true, and leaves its rules to someone else.
    Candidate(Atom),
    Directive(Directive, Vec<Term>),
}

impl Head {
    pub const FALSE: Head = Head::Disjunction(Vec::new());

    pub fn normal(atom: Atom) -> Head {
        Head::Disjunction(vec![atom])
    }

    pub fn atoms(&self) -> &[Atom] {
        match self {
            Head::Disjunction(atoms) => atoms,
            Head::Choice(atom) | Head::Domain(atom) | Head::Candidate(atom) => std::slice::from_ref(atom),
            Head::Directive(..) => &[],
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let own = if let Head::Directive(_, terms) = self { &terms[..] } else { &[] };
        self.atoms().iter().flat_map(|atom| &atom.arguments).chain(own)
    }

    pub fn variables(&self) -> VarSet {
        VarSet::of_terms(self.terms())
    }

    pub fn is_constraint(&self) -> bool {
        matches!(self, Head::Disjunction(atoms) if atoms.is_empty())
    }

    /// Whether the rule writes nothing, so that the truth of its body does not matter.
    pub fn is_silent(&self) -> bool {
        matches!(self, Head::Domain(_) | Head::Candidate(_))
    }
}

/// Every variable is bound by the body.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub head: Head,
    pub body: Vec<Literal>,
    pub origin: Origin,
}

impl Rule {
    pub fn new(head: Head, mut body: Vec<Literal>, origin: Origin) -> Rule {
        for literal in &mut body {
            if let Literal::Atom(literal) = literal {
                literal.silent |= head.is_silent();
            }
        }
        // Literals are large, and a program may have millions of rules.
        body.shrink_to_fit();
        Rule { head, body, origin }
    }

    /// Whether the rule has only atoms over plain values, and at most one in its head.
    pub fn is_ground(&self) -> bool {
        let is_value = |term: &Term| term.as_value().is_some();
        let is_ground_atom =
            |literal: &Literal| literal.as_atom().is_some() && literal.terms().iter().all(is_value);
        self.head.atoms().len() <= 1
            && self.body.iter().all(is_ground_atom)
            && self.head.terms().all(is_value)
    }

    pub fn is_recursive(&self) -> bool {
        self.body.iter().any(Literal::is_recursive)
    }
}

/// The unit of dependency analysis and of grounding.
#[derive(Clone, Debug)]
pub(crate) enum Node {
    Rule(Rule),
    Aggregate(Box<Aggregate>),
}
