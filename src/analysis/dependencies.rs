//! The dependency graph. It is finer than predicates: `p(a,X)` does not depend on a rule for
//! `p(b,X)`, so a program that tags its layers with constants is still stratified.
//!
//! Atoms of one pattern share a vertex, which keeps the graph linear in the size of the program:
//!
//! ```text
//! node -> pattern in its body -> head pattern that may match it -> node with that head
//! ```
//!
//! Many patterns that all may match many others meet in one more vertex between them.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::overlaps::{Cursor, each_overlap};
use super::patterns::{Pattern, Piece, pattern};
use super::unification::may_unify;
use crate::ir::{AtomLiteral, Literal, Node, PredicateId, Sign};
use crate::symbol::Symbols;

/// Patterns are unified pair by pair if one side has at most this many, which keeps the work linear.
const MAX_UNIFIED: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub target: u32,
    pub is_positive: bool,
}

/// Vertices start with the nodes, in their order.
pub(super) struct Graph {
    pub edges: Vec<SmallVec<[Edge; 2]>>,
}

/// A pattern with its vertex.
type Entry = (PredicateId, Pattern, u32);

#[derive(Default)]
struct Patterns {
    vertices: HashMap<(PredicateId, Pattern), u32>,
    in_order: Vec<Entry>,
}

/// The atoms that a node reads, in the order of its edges.
pub(super) fn read_atoms(node: &mut Node) -> Vec<(&mut AtomLiteral, bool)> {
    fn atoms(literals: &mut [Literal], counts: bool) -> impl Iterator<Item = (&mut AtomLiteral, bool)> {
        literals.iter_mut().filter_map(move |literal| {
            let Literal::Atom(literal) = literal else { return None };
            let is_positive = counts && literal.sign == Sign::Positive;
            Some((literal, is_positive))
        })
    }
    match node {
        Node::Rule(rule) => atoms(&mut rule.body, true).collect(),
        Node::Aggregate(aggregate) => {
            let counts = aggregate.depends_positively();
            let in_elements =
                aggregate.elements.iter_mut().flat_map(|element| atoms(&mut element.condition, counts));
            in_elements.chain([(&mut aggregate.demand, true)]).collect()
        }
    }
}

impl Graph {
    pub fn new(nodes: &mut [Node], symbols: &Symbols) -> Graph {
        let mut graph = Graph { edges: vec![SmallVec::new(); nodes.len()] };
        let (mut heads, mut reads) = (Patterns::default(), Patterns::default());
        for (index, node) in nodes.iter_mut().enumerate() {
            let mut defines = |predicate, pattern| {
                let vertex = heads.vertex(predicate, pattern, &mut graph);
                graph.link(vertex, index as u32);
            };
            match node {
                Node::Rule(rule) => rule
                    .head
                    .atoms()
                    .iter()
                    .for_each(|atom| defines(atom.predicate, pattern(&atom.arguments))),
                Node::Aggregate(aggregate) => {
                    let arity = aggregate.result_arity();
                    aggregate
                        .result
                        .into_iter()
                        .for_each(|result| defines(result, Pattern::from_elem(Piece::Any, arity)));
                }
            }
            for (literal, is_positive) in read_atoms(node) {
                let target =
                    reads.vertex(literal.atom.predicate, pattern(&literal.atom.arguments), &mut graph);
                graph.edges[index].push(Edge { target, is_positive });
            }
        }
        heads.in_order.sort_by_key(|(predicate, ..)| predicate.index());
        reads.in_order.sort_by_key(|(predicate, ..)| predicate.index());
        for reads in reads.in_order.chunk_by(|a, b| a.0 == b.0) {
            graph.link_patterns(reads, &heads, symbols);
        }
        graph
    }

    fn add_vertex(&mut self) -> u32 {
        self.edges.push(SmallVec::new());
        self.edges.len() as u32 - 1
    }

    fn link(&mut self, from: u32, target: u32) {
        self.edges[from as usize].push(Edge { target, is_positive: true });
    }

    /// Links the read patterns of one predicate to the head patterns that may match them.
    fn link_patterns(&mut self, reads: &[Entry], all_heads: &Patterns, symbols: &Symbols) {
        let predicate = reads[0].0;
        let start = all_heads.in_order.partition_point(|head| head.0.index() < predicate.index());
        let heads = all_heads.in_order[start..].iter().take_while(|head| head.0 == predicate);
        fn cursor((_, pattern, vertex): &Entry) -> Cursor<'_> {
            Cursor::new(*vertex, pattern)
        }
        let all = [reads.iter().map(cursor).collect(), heads.map(cursor).collect()];
        each_overlap(all, symbols, |[reads, heads]| {
            let is_loose =
                |cursor: &Cursor<'_>| cursor.pattern.iter().all(|&piece| piece == piece.loosened());
            if reads.len().min(heads.len()) > MAX_UNIFIED || reads.iter().chain(heads).all(is_loose) {
                return self.link_all(reads, heads);
            }
            for read in reads {
                let unifies = |head: &&Cursor<'_>| may_unify(read.pattern, head.pattern, symbols);
                heads.iter().filter(unifies).for_each(|head| self.link(read.id, head.id));
            }
        });
    }

    fn link_all(&mut self, reads: &[Cursor<'_>], heads: &[Cursor<'_>]) {
        let hub = match reads {
            [only] => only.id,
            _ => self.add_vertex(),
        };
        reads.iter().filter(|read| read.id != hub).for_each(|read| self.link(read.id, hub));
        heads.iter().for_each(|head| self.link(hub, head.id));
    }
}

impl Patterns {
    fn vertex(&mut self, predicate: PredicateId, pattern: Pattern, graph: &mut Graph) -> u32 {
        *self.vertices.entry((predicate, pattern)).or_insert_with_key(|(_, pattern)| {
            let vertex = graph.add_vertex();
            self.in_order.push((predicate, pattern.clone(), vertex));
            vertex
        })
    }
}
