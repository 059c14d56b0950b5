//! The dependency graph. It is finer than predicates: `p(a,X)` does not depend on a rule for
//! `p(b,X)`, so a program that tags its layers with constants is still stratified.
//!
//! Atoms of one pattern share a vertex, which keeps the graph linear in the size of the program:
//!
//! ```text
//! node -> pattern in its body -> head pattern that may match it -> node with that head
//! ```

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::ir::{Atom, AtomLiteral, Literal, Node, PredicateId, Sign, Term};
use crate::symbol::{Signature, Symbol, Symbols, View};

/// Past this many pairs of patterns, a predicate's heads are taken to match all its open patterns.
const MAX_PATTERN_PAIRS: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub target: u32,
    pub is_positive: bool,
}

/// Vertices start with the nodes, in their order.
pub(super) struct Graph {
    pub edges: Vec<SmallVec<[Edge; 2]>>,
}

/// A term in prefix order, without its variables and arithmetic.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Piece {
    Any,
    Value(Symbol),
    Function(Signature),
}

type Pattern = SmallVec<[Piece; 4]>;

#[derive(Default)]
struct Patterns {
    vertices: HashMap<(PredicateId, Pattern), u32>,
    in_order: Vec<(PredicateId, Pattern, u32)>,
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
                Node::Rule(rule) => {
                    rule.head.atoms().iter().for_each(|atom| defines(atom.predicate, pattern(atom)))
                }
                Node::Aggregate(aggregate) => {
                    let arity = aggregate.demand.atom.arguments.len() + usize::from(aggregate.assigns);
                    aggregate
                        .result
                        .into_iter()
                        .for_each(|result| defines(result, Pattern::from_elem(Piece::Any, arity)));
                }
            }
            for (literal, is_positive) in read_atoms(node) {
                let target = reads.vertex(literal.atom.predicate, pattern(&literal.atom), &mut graph);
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
    fn link_patterns(
        &mut self,
        reads: &[(PredicateId, Pattern, u32)],
        all_heads: &Patterns,
        symbols: &Symbols,
    ) {
        let predicate = reads[0].0;
        let start = all_heads.in_order.partition_point(|head| head.0.index() < predicate.index());
        let heads = || all_heads.in_order[start..].iter().take_while(|head| head.0 == predicate);
        let is_open = |pattern: &Pattern| pattern.contains(&Piece::Any);
        let open_heads: Vec<_> = heads().filter(|head| is_open(&head.1)).collect();
        let open_reads = reads.iter().filter(|read| is_open(&read.1)).count();
        if open_reads * heads().count() + reads.len() * open_heads.len() > MAX_PATTERN_PAIRS {
            let hub = self.add_vertex();
            heads().for_each(|head| self.link(hub, head.2));
            return reads.iter().for_each(|read| self.link(read.2, hub));
        }
        for (_, pattern, vertex) in reads {
            let matches = |head: &&(_, Pattern, _)| may_match(&head.1, pattern, symbols);
            if is_open(pattern) {
                heads().filter(matches).for_each(|head| self.link(*vertex, head.2));
            } else {
                open_heads.iter().copied().filter(matches).for_each(|head| self.link(*vertex, head.2));
                if let Some(&same) = all_heads.vertices.get(&(predicate, pattern.clone())) {
                    self.link(*vertex, same);
                }
            }
        }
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

fn pattern(atom: &Atom) -> Pattern {
    fn add(terms: &[Term], pattern: &mut Pattern) {
        for term in terms {
            match term {
                Term::Value(value) => pattern.push(Piece::Value(*value)),
                Term::Function(signature, arguments) => {
                    pattern.push(Piece::Function(*signature));
                    add(arguments, pattern);
                }
                Term::Variable(_) | Term::Unary(..) | Term::Binary(..) => pattern.push(Piece::Any),
            }
        }
    }
    let mut pattern = Pattern::new();
    add(&atom.arguments, &mut pattern);
    pattern
}

fn may_match(left: &Pattern, right: &Pattern, symbols: &Symbols) -> bool {
    let stack = |pattern: &Pattern| pattern.iter().rev().copied().collect::<Pattern>();
    let (mut left, mut right) = (stack(left), stack(right));
    while let (Some(a), Some(b)) = (left.pop(), right.pop()) {
        let agree = match (a, b) {
            (Piece::Any, other) => skip_arguments(other, &mut right),
            (other, Piece::Any) => skip_arguments(other, &mut left),
            (Piece::Value(value), Piece::Function(signature)) => unfold(value, signature, &mut left, symbols),
            (Piece::Function(signature), Piece::Value(value)) => {
                unfold(value, signature, &mut right, symbols)
            }
            _ => a == b,
        };
        if !agree {
            return false;
        }
    }
    true
}

fn skip_arguments(piece: Piece, stack: &mut Pattern) -> bool {
    let arity = |piece| if let Piece::Function(signature) = piece { signature.arity } else { 0 };
    let mut remaining = arity(piece);
    while remaining > 0 {
        remaining = remaining - 1 + stack.pop().map_or(0, arity);
    }
    true
}

fn unfold(value: Symbol, signature: Signature, stack: &mut Pattern, symbols: &Symbols) -> bool {
    let View::Function(own, arguments) = symbols.view(value) else { return false };
    stack.extend(arguments.iter().rev().map(Piece::Value));
    own == signature
}
