//! The predicates that a node reads and writes.

use super::{Aggregate, AtomLiteral, Literal, Node, PredicateId};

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
        let (body, aggregate) = match self {
            Node::Rule(rule) => (&rule.body[..], None),
            Node::Aggregate(aggregate) => (&[][..], Some(&**aggregate)),
        };
        let literals = body.iter().chain(aggregate.into_iter().flat_map(Aggregate::literals));
        literals.filter_map(Literal::as_atom).chain(aggregate.map(|aggregate| &aggregate.demand))
    }
}
