//! The predicates that a node reads and writes.

use super::{AtomLiteral, Literal, Node, Origin, PredicateId};

impl Node {
    /// The predicates that it adds rows to.
    pub fn written(&self) -> impl Iterator<Item = PredicateId> {
        let (atoms, result) = match self {
            Node::Rule(rule) => (rule.head.atoms(), None),
            Node::Aggregate(aggregate) => (&[][..], aggregate.result),
        };
        atoms.iter().map(|atom| atom.predicate).chain(result)
    }

    pub fn read_predicates(&self) -> impl Iterator<Item = PredicateId> {
        self.read().map(|literal| literal.atom.predicate)
    }

    /// The atoms of its body, or those of its elements and its demand.
    pub fn read(&self) -> impl Iterator<Item = &AtomLiteral> {
        let demand = if let Node::Aggregate(aggregate) = self { Some(&aggregate.demand) } else { None };
        self.literals().filter_map(Literal::as_atom).chain(demand)
    }

    /// Its body, or the conditions of its elements.
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        let (body, elements) = match self {
            Node::Rule(rule) => (&rule.body[..], &[][..]),
            Node::Aggregate(aggregate) => (&[][..], &aggregate.elements[..]),
        };
        body.iter().chain(elements.iter().flat_map(|element| &element.condition))
    }

    pub fn is_theory_atom(&self) -> bool {
        matches!(self, Node::Aggregate(aggregate) if aggregate.is_theory_atom())
    }

    pub fn origin(&self) -> Origin {
        match self {
            Node::Rule(rule) => rule.origin,
            Node::Aggregate(aggregate) => aggregate.origin,
        }
    }
}
