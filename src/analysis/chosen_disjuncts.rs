//! Keeps an atom from being in the head of both a choice and a disjunction.
//!
//! For such an atom, clasp's preprocessor can take a body for the disjunction that has the same
//! number, and then drops the disjunction's own body. The numbers depend on every rule before, so
//! any helper atom anywhere could bring that about. A choice has the same meaning as a normal rule:
//!
//! ```text
//! { s } :- h.    s | q :- g.        becomes        s :- h, not not s.    s | q :- g.
//! ```

use hashbrown::HashSet;

use crate::ir::{
    Aggregate, AggregateFunction, AggregateKind, AtomLiteral, Clause, Head, Literal, Node, PredicateId, Sign,
};
use crate::symbol::Relation;

/// Open literals must have been marked. The new ones do not bear on the order of grounding.
pub(super) fn respell_choices(nodes: &mut [Node]) {
    let mut disjuncts = HashSet::new();
    for node in &*nodes {
        match node {
            Node::Rule(rule) if rule.head.atoms().len() > 1 => {
                disjuncts.extend(rule.head.atoms().iter().map(|atom| atom.predicate));
            }
            Node::Rule(_) => {}
            Node::Aggregate(aggregate) => disjuncts.extend(disjuncts_of(aggregate)),
        }
    }
    for node in nodes {
        if let Node::Rule(rule) = node
            && let Head::Choice(atom) = &rule.head
            && disjuncts.contains(&atom.predicate)
        {
            let assumed = AtomLiteral { sign: Sign::NotNot, atom: atom.clone(), silent: false, open: true };
            rule.head = Head::normal(atom.clone());
            rule.body.push(Literal::Atom(assumed));
        }
    }
}

/// The atoms of a conditional head, and the recursive atoms of an aggregate that may not be convex.
fn disjuncts_of(aggregate: &Aggregate) -> impl Iterator<Item = PredicateId> {
    let is_head = aggregate.kind == AggregateKind::Disjunction;
    let may_have_gaps = match aggregate.kind {
        AggregateKind::Conjunction | AggregateKind::Function(AggregateFunction::Sum) => true,
        AggregateKind::Function(_) => aggregate.guards.contains(&Relation::NotEqual),
        _ => false,
    };
    aggregate.elements.iter().flat_map(move |element| {
        let is_disjunct = move |literal: &&AtomLiteral| match element.clause {
            Clause::Consequence => is_head,
            Clause::Condition => may_have_gaps && literal.open && aggregate.depends_positively(),
        };
        let positive = element.condition.iter().filter_map(Literal::as_positive);
        positive.filter(is_disjunct).map(|literal| literal.atom.predicate)
    })
}
