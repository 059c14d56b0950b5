//! Estimates whether a solver can leave most atoms of a table false.
//!
//! It can if they are only chosen, or follow positively from chosen atoms, and no rule asks for them.
//! A constraint asks for the atoms under its `not`. A rule passes on what is asked of its head: the
//! same to its positive literals, and the opposite to its negative ones. An aggregate asks both ways.

use hashbrown::{HashMap, HashSet};

use crate::ir::{AtomLiteral, Head, Literal, Node, Origin, PredicateId, Rule, Sign};
use crate::store::Store;

/// Whether rules other than the one at `origin` may force many atoms of these predicates to be true.
/// One that a rewrite has made counts as forced.
pub(crate) fn may_be_forced(
    predicates: &[PredicateId],
    origin: Origin,
    nodes: &[Node],
    store: &Store,
) -> bool {
    let mut definitions: HashMap<PredicateId, Vec<&Node>> = HashMap::new();
    for node in nodes {
        match node {
            Node::Rule(rule) => rule
                .head
                .atoms()
                .iter()
                .for_each(|atom| definitions.entry(atom.predicate).or_default().push(node)),
            Node::Aggregate(aggregate) => {
                aggregate.result.iter().for_each(|&result| definitions.entry(result).or_default().push(node))
            }
        }
    }
    let wanted = wanted_values(nodes, origin, &definitions);
    let (mut open, mut seen) = (predicates.to_vec(), HashSet::new());
    while let Some(predicate) = open.pop() {
        if store[predicate].has_only_facts() || !seen.insert(predicate) {
            continue;
        }
        let Some(nodes) = definitions.get(&predicate).filter(|_| !wanted.contains(&(predicate, true))) else {
            return true;
        };
        for node in nodes {
            match node {
                Node::Rule(Rule { head: Head::Choice(_), .. }) => {}
                Node::Rule(rule @ Rule { head: Head::Disjunction(heads), .. }) if heads.len() == 1 => {
                    for literal in atoms(&rule.body)
                        .filter(|literal| literal.open || !store[literal.atom.predicate].has_only_facts())
                    {
                        if literal.sign == Sign::Not {
                            return true;
                        }
                        open.push(literal.atom.predicate);
                    }
                }
                Node::Rule(_) | Node::Aggregate(_) => return true,
            }
        }
    }
    false
}

fn atoms<'a>(literals: impl IntoIterator<Item = &'a Literal>) -> impl Iterator<Item = &'a AtomLiteral> {
    literals.into_iter().filter_map(Literal::as_atom).filter(|literal| !literal.silent)
}

/// Each predicate with the truth that some constraint wants for its atoms.
fn wanted_values(
    nodes: &[Node],
    exempt: Origin,
    definitions: &HashMap<PredicateId, Vec<&Node>>,
) -> HashSet<(PredicateId, bool)> {
    let ask = |rule: &Rule, value: bool, open: &mut Vec<_>| {
        let literals = atoms(&rule.body).filter(|_| rule.origin != exempt);
        open.extend(literals.map(|literal| (literal.atom.predicate, value != (literal.sign == Sign::Not))));
    };
    let (mut wanted, mut open) = (HashSet::new(), Vec::new());
    for node in nodes {
        if let Node::Rule(rule) = node
            && rule.head.is_constraint()
        {
            ask(rule, false, &mut open);
        }
    }
    while let Some((predicate, value)) = open.pop() {
        for node in
            definitions.get(&predicate).filter(|_| wanted.insert((predicate, value))).into_iter().flatten()
        {
            match node {
                Node::Rule(rule) => ask(rule, value, &mut open),
                Node::Aggregate(aggregate) if aggregate.origin != exempt => {
                    open.extend(
                        atoms(aggregate.literals())
                            .flat_map(|literal| [false, true].map(|value| (literal.atom.predicate, value))),
                    );
                }
                Node::Aggregate(_) => {}
            }
        }
    }
    wanted
}
