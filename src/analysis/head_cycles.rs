//! Finds where two atoms of one disjunction may depend positively on each other. It errs on the side
//! of yes.
//!
//! The disjunction need not be recursive itself, and so may lie in an earlier component:
//!
//! ```text
//! a | b.    a :- b.    b :- a.
//! ```

use hashbrown::HashSet;

use crate::ir::{AggregateKind, Head, Literal, Node, Origin, PredicateId, Rule};

/// The positions of the nodes that may lie on a head cycle. Open literals must have been marked.
pub(super) fn on_head_cycles(nodes: &[Node]) -> impl Iterator<Item = usize> {
    let rules =
        || nodes.iter().filter_map(|node| if let Node::Rule(rule) = node { Some(rule) } else { None });
    let recursive_rules = || rules().filter(|rule| rule.is_recursive());
    let recursive: HashSet<PredicateId> = recursive_rules().flat_map(derived).collect();
    let is_entangled = |rule: &&Rule| {
        lists_disjuncts(rule) || derived(rule).filter(|predicate| recursive.contains(predicate)).count() > 1
    };
    let entangled: HashSet<PredicateId> = rules().filter(is_entangled).flat_map(derived).collect();
    // Only the rules that list the atoms of a conditional head are on its cycle. The head comes after.
    let resting_on_themselves: HashSet<Origin> =
        recursive_rules().filter(|rule| lists_disjuncts(rule)).map(|rule| rule.origin).collect();

    (0..nodes.len()).filter(move |&position| match &nodes[position] {
        Node::Rule(rule) => {
            rule.is_recursive() && derived(rule).any(|predicate| entangled.contains(&predicate))
        }
        // A recursive aggregate may be written with disjunctions too.
        Node::Aggregate(aggregate) => {
            aggregate.literals().any(Literal::is_recursive)
                || aggregate.kind == AggregateKind::Disjunction
                    && resting_on_themselves.contains(&aggregate.origin)
        }
    })
}

fn derived(rule: &Rule) -> impl Iterator<Item = PredicateId> {
    rule.head.atoms().iter().map(|atom| atom.predicate)
}

/// One such rule can give a disjunction any number of atoms.
fn lists_disjuncts(rule: &Rule) -> bool {
    matches!(rule.head, Head::Candidate(_))
}
