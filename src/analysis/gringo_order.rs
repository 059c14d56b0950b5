//! The order in which gringo grounds statements, as far as its output shows it. It decides which of
//! several declarations of an external counts, and whether a head is a fact before a rule with a theory atom.
//!
//! gringo starts from the last statement, and first grounds all that a statement reads: for each
//! literal from right to left, the statements that may derive it, in the order of the text. So
//!
//! ```text
//! #external a. [true]    #external a. [false]    b :- a.    #external a. [free]
//! ```
//!
//! is grounded in the order 4, 1, 2, 3. Within an aggregate, the literals go from left to right.
//! Statements that read each other are ordered once more in the same way, by their positive literals alone.

use hashbrown::{HashMap, HashSet};

use super::components::strongly_connected;
use super::dependencies::{Edge, Graph, read_atoms};
use crate::ir::{AggregateKind, Directive, Head, Literal, Node, PredicateId};
use crate::symbol::Symbols;

/// For each node, its place in that order. The nodes must be in the order of the text, and `listed` has
/// them in that of gringo's statements.
pub(crate) fn gringo_order(nodes: &mut [Node], listed: &[u32], symbols: &Symbols) -> Vec<u32> {
    let graph = Graph::new(nodes, symbols);
    let results: HashSet<_> = nodes.iter().filter_map(aggregate_result).collect();
    let reads: Vec<_> =
        nodes.iter_mut().zip(&graph.edges).map(|(node, edges)| reads(node, edges, &results)).collect();
    let mut providers = HashMap::new();
    for edge in graph.edges[..nodes.len()].iter().flatten() {
        providers.entry(edge.target).or_insert_with(|| nodes_behind(edge.target, &graph, nodes.len()));
    }
    let successor = |node: u32, mut n: usize, follows_negation: bool| {
        for edge in &reads[node as usize] {
            let candidates = &providers[&edge.target];
            if let Some(&provider) = candidates.get(n) {
                return Some((follows_negation || edge.is_positive).then_some(provider));
            }
            n -= candidates.len();
        }
        None
    };

    let mutual = strongly_connected(nodes.len(), listed.iter().rev().copied(), |v, n| successor(v, n, true));
    let is_same_component =
        |a: &u32, b: &u32| mutual.component_of[*a as usize] == mutual.component_of[*b as usize];
    let as_discovered = mutual.order.chunk_by(is_same_component).flat_map(|members| members.iter().rev());
    let positive = strongly_connected(nodes.len(), as_discovered.copied(), |v, n| successor(v, n, false));
    let mut places = vec![0; nodes.len()];
    (0..).zip(positive.order).for_each(|(place, node)| places[node as usize] = place);
    places
}

fn aggregate_result(node: &Node) -> Option<PredicateId> {
    match node {
        Node::Aggregate(aggregate) => aggregate.result,
        Node::Rule(_) => None,
    }
}

/// The edges of a node, in the order in which gringo follows them.
fn reads(node: &mut Node, edges: &[Edge], results: &HashSet<PredicateId>) -> Vec<Edge> {
    if is_simplified_away(node) {
        return Vec::new();
    }
    let atoms = read_atoms(node).into_iter().map(|(literal, _)| (literal.atom.predicate, literal.atom.span));
    let mut reads: Vec<_> = edges.iter().copied().zip(atoms).collect();
    if let Node::Rule(rule) = node {
        // Lowering has moved the aggregates to the end of the body.
        if reads.iter().any(|(_, (predicate, _))| results.contains(predicate)) {
            reads.sort_by_key(|(_, (_, span))| span.start);
            // The atom that such a statement is about counts as the last of its body.
            if matches!(rule.head, Head::Directive(Directive::Heuristic(_) | Directive::Project(_), _)) {
                reads.rotate_left(1);
            }
        }
        reads.reverse();
    }
    reads.into_iter().map(|(edge, _)| edge).collect()
}

/// gringo drops an aggregate that has no guard, and a rule with a ground term that is undefined.
fn is_simplified_away(node: &Node) -> bool {
    match node {
        Node::Aggregate(aggregate) => {
            matches!(aggregate.kind, AggregateKind::Function(_))
                && !aggregate.assigns
                && aggregate.guards.is_empty()
        }
        // Any other ground operation has been folded.
        Node::Rule(rule) => rule
            .body
            .iter()
            .flat_map(Literal::terms)
            .any(|term| term.has_arithmetic() && term.variables().is_empty()),
    }
}

/// The nodes whose heads overlap with the pattern at this vertex, in order.
fn nodes_behind(pattern: u32, graph: &Graph, node_count: usize) -> Vec<u32> {
    let (mut found, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(vertex) = pending.pop() {
        if (vertex as usize) < node_count {
            found.push(vertex);
        } else {
            pending.extend(graph.edges[vertex as usize].iter().map(|edge| edge.target));
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}
