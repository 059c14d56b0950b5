//! The order of grounding.
//!
//! Nodes that depend on each other in any way are grounded together. Among those, only positive
//! cycles need a fixpoint, so they form the components. A literal whose atoms all come from earlier
//! components is closed: what is not in the table by then is false.
//!
//! Generated programs have very many ground rules without a body or without a head. Those need no
//! place in the graph, since they can go first or last.

use hashbrown::HashSet;

use super::chosen_disjuncts::respell_choices;
use super::components::strongly_connected;
use super::dependencies::{Graph, read_atoms};
use super::gringo_order::gringo_order;
use super::head_cycles::on_head_cycles;
use crate::ir::{Head, Node, PredicateId, Rule};
use crate::symbol::Symbols;
use crate::tuning::or_tiny;

/// Fewer such rules keep their place, so that the output follows the text.
const MANY_GROUND_RULES: usize = or_tiny(1_000, 2);

#[derive(Clone, Debug, Default)]
pub(crate) struct Component {
    pub nodes: Vec<u32>,
    /// Some disjunction has two atoms that may depend positively on each other.
    pub has_head_cycle: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    First,
    InGraph,
    Last,
}

fn place(node: &Node) -> Place {
    match node {
        Node::Rule(rule) if rule.head.atoms().is_empty() && rule.is_ground() => Place::Last,
        Node::Rule(rule) if rule.body.is_empty() && rule.is_ground() => Place::First,
        _ => Place::InGraph,
    }
}

fn is_fact(node: &Node) -> bool {
    place(node) == Place::First && matches!(node, Node::Rule(Rule { head: Head::Disjunction(_), .. }))
}

/// Orders the nodes, marks their open literals, and respells the choices that clasp may get wrong.
pub(crate) fn schedule(nodes: &mut [Node], symbols: &Symbols) -> Vec<Component> {
    let mut in_graph = 0..nodes.len();
    let places: Vec<Place> = nodes.iter().map(place).collect();
    let count = |wanted: Place| places.iter().filter(|&&place| place == wanted).count();
    if nodes.len() - count(Place::InGraph) >= MANY_GROUND_RULES {
        if !places.is_sorted() {
            nodes.sort_by_cached_key(place);
        }
        in_graph = count(Place::First)..nodes.len() - count(Place::Last);
    }
    let alone = |node: usize| Component { nodes: vec![node as u32], has_head_cycle: false };
    let mut components: Vec<Component> = (0..in_graph.start).map(alone).collect();
    components.extend(by_dependencies(&mut nodes[in_graph.clone()], in_graph.start, symbols));
    components.extend((in_graph.end..nodes.len()).map(alone));
    components.retain(|component| !component.nodes.is_empty());
    respell_choices(nodes);
    components
}

/// The nodes are numbered from `first` on.
fn by_dependencies(nodes: &mut [Node], first: usize, symbols: &Symbols) -> Vec<Component> {
    let mut roots: Vec<u32> = (0..nodes.len() as u32).collect();
    if order_decides_on_theory_atoms(nodes) {
        let places = gringo_order(nodes, &roots, symbols);
        // gringo knows the facts beforehand, also those of a part with parameters.
        roots.sort_by_key(|&node| (!is_fact(&nodes[node as usize]), places[node as usize]));
    }
    let graph = Graph::new(nodes, symbols);
    let edge = |vertex: u32, n: usize| graph.edges[vertex as usize].get(n);
    let vertices = graph.edges.len();
    let mutual = strongly_connected(vertices, roots.into_iter(), |v, n| edge(v, n).map(|e| Some(e.target)));
    let roots = mutual.order.iter().copied().filter(|&vertex| (vertex as usize) < nodes.len());
    let positive =
        strongly_connected(vertices, roots, |v, n| edge(v, n).map(|e| e.is_positive.then_some(e.target)));

    let mut latest = LatestProvider {
        graph: &graph,
        turns: &positive.component_of[..nodes.len()],
        known: vec![None; vertices],
    };
    let mut components = vec![Component::default(); positive.count as usize];
    for (index, node) in nodes.iter_mut().enumerate() {
        let turn = positive.component_of[index];
        for ((literal, _), edge) in read_atoms(node).into_iter().zip(&graph.edges[index]) {
            literal.open = latest.after(edge.target) > turn;
        }
        components[turn as usize].nodes.push((first + index) as u32);
    }
    for index in on_head_cycles(nodes) {
        components[positive.component_of[index] as usize].has_head_cycle = true;
    }
    components
}

/// An instance whose head is already a fact is dropped, with the free theory atoms of its body. So where
/// another rule has the same head, the answer sets depend on which comes first.
fn order_decides_on_theory_atoms(nodes: &[Node]) -> bool {
    let theory_atoms: HashSet<PredicateId> =
        nodes.iter().filter(|node| node.is_theory_atom()).flat_map(Node::written).collect();
    if theory_atoms.is_empty() {
        return false;
    }
    let has_theory_atom = |node: &&Node| node.read_predicates().any(|read| theory_atoms.contains(&read));
    let heads: HashSet<PredicateId> = nodes.iter().filter(has_theory_atom).flat_map(Node::written).collect();
    nodes
        .iter()
        .filter(|node| !has_theory_atom(node))
        .flat_map(Node::written)
        .any(|head| heads.contains(&head))
}

struct LatestProvider<'a> {
    graph: &'a Graph,
    turns: &'a [u32],
    known: Vec<Option<u32>>,
}

impl LatestProvider<'_> {
    /// The first turn at which all nodes behind a pattern are done.
    fn after(&mut self, vertex: u32) -> u32 {
        if let Some(turn) = self.turns.get(vertex as usize) {
            return turn + 1;
        }
        if let Some(known) = self.known[vertex as usize] {
            return known;
        }
        let graph = self.graph;
        let turn = graph.edges[vertex as usize].iter().map(|edge| self.after(edge.target)).max().unwrap_or(0);
        self.known[vertex as usize] = Some(turn);
        turn
    }
}
