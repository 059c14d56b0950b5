//! Which predicates are merely defined, and which of those nothing needs.
//!
//! A predicate is merely defined if it is hidden, and if its atoms follow from the others without
//! ruling out or multiplying any answer set: no choice, disjunction or external, no cycle through
//! negation or an aggregate, and no classical opposite to clash with.

use hashbrown::HashSet;

use crate::analysis::strongly_connected;
use crate::ir::{self, AggregateKind, Directive, Head, Literal, Node, Pragma, PredicateId, Sign};
use crate::store::Store;
use crate::symbol::Signature;

/// All lists are indexed by the program's predicates.
pub(super) struct Definitions {
    /// The nodes that write each predicate.
    pub writers: Vec<Vec<u32>>,
    pub readers: Vec<Vec<u32>>,
    pub is_merely_defined: Vec<bool>,
    pub is_needed: Vec<bool>,
}

impl Definitions {
    /// `exists` tells whether the program, or an earlier step, has a predicate.
    pub fn new(
        program: &ir::Program,
        shown: &[Signature],
        store: &Store,
        exists: impl Fn(Signature) -> bool,
    ) -> Definitions {
        let count = program.predicates.len();
        let (mut writers, mut readers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (index, node) in (0..).zip(&program.nodes) {
            node.written().for_each(|predicate| writers[predicate.index()].push(index));
            node.read_predicates().for_each(|predicate| readers[predicate.index()].push(index));
        }
        readers.iter_mut().for_each(Vec::dedup);

        let shown: HashSet<Signature> = shown.iter().copied().collect();
        let is_private = |index| {
            let table = &store[PredicateId::new(index)];
            // An atom that already has a number has its rules, or its truth, from elsewhere.
            table.has_only_facts()
                && table.signature.is_none_or(|own| !shown.contains(&own) && !exists(own.negated()))
        };
        let is_merely_defined = (0..count).map(is_private).collect();
        let mut definitions =
            Definitions { writers, readers, is_merely_defined, is_needed: vec![false; count] };
        definitions.exclude_open_heads(program);
        definitions.exclude_cycles(&program.nodes);
        definitions.mark_needed(&program.nodes);
        definitions
    }

    /// Whether the node does nothing but define a predicate that is merely defined.
    pub fn merely_defines(&self, node: &Node) -> Option<PredicateId> {
        node.written().next().filter(|predicate| self.is_merely_defined[predicate.index()])
    }

    fn exclude(&mut self, predicates: impl IntoIterator<Item = PredicateId>) {
        predicates.into_iter().for_each(|predicate| self.is_merely_defined[predicate.index()] = false);
    }

    fn exclude_open_heads(&mut self, program: &ir::Program) {
        for node in &program.nodes {
            match node {
                Node::Rule(rule) => {
                    let pragma =
                        program.source_rules.get(rule.origin.0 as usize).and_then(|source| source.pragma);
                    match &rule.head {
                        Head::Disjunction(atoms) if atoms.len() == 1 && pragma != Some(Pragma::Standard) => {}
                        Head::Domain(_) => {}
                        Head::Directive(
                            Directive::External(subject, _)
                            | Directive::Project(subject)
                            | Directive::Heuristic(subject),
                            _,
                        ) => {
                            self.exclude([*subject]);
                        }
                        _ => self.exclude(node.written()),
                    }
                }
                // A theory atom is free, and exists wherever an instance of its rule does.
                Node::Aggregate(atom) if matches!(atom.kind, AggregateKind::Theory(..)) => {
                    let users = atom.result.map_or(Vec::new(), |result| self.readers[result.index()].clone());
                    self.exclude(atom.result);
                    self.exclude(users.into_iter().flat_map(|user| program.nodes[user as usize].written()));
                }
                Node::Aggregate(_) => {}
            }
        }
    }

    /// Only a cycle of positive literals in plain rules has a single least solution.
    fn exclude_cycles(&mut self, nodes: &[Node]) {
        // The vertices are the predicates and then the nodes. Edges lead from what is read to its readers.
        let count = self.readers.len();
        let written: Vec<Vec<PredicateId>> = nodes.iter().map(|node| node.written().collect()).collect();
        let successor = |vertex: u32, n: usize| match (vertex as usize).checked_sub(count) {
            None => self.readers[vertex as usize].get(n).map(|&node| Some(count as u32 + node)),
            Some(node) => written[node].get(n).map(|predicate| Some(predicate.index() as u32)),
        };
        let cycles = strongly_connected(count + nodes.len(), 0..(count + nodes.len()) as u32, successor);
        let mut is_spoilt = vec![false; cycles.count as usize];
        for (node, &cycle) in nodes.iter().zip(&cycles.component_of[count..]) {
            let is_on_cycle = |predicate: PredicateId| cycles.component_of[predicate.index()] == cycle;
            is_spoilt[cycle as usize] |= match node {
                Node::Rule(rule) => (rule.body.iter().filter_map(Literal::as_atom))
                    .any(|literal| literal.sign != Sign::Positive && is_on_cycle(literal.atom.predicate)),
                Node::Aggregate(_) => node.read_predicates().any(is_on_cycle),
            };
        }
        for (&cycle, &is_defined) in cycles.component_of.iter().zip(&self.is_merely_defined) {
            is_spoilt[cycle as usize] |= !is_defined;
        }
        for (&cycle, is_defined) in cycles.component_of.iter().zip(&mut self.is_merely_defined) {
            *is_defined = !is_spoilt[cycle as usize];
        }
    }

    fn mark_needed(&mut self, nodes: &[Node]) {
        let mut open: Vec<&Node> = nodes.iter().filter(|node| self.merely_defines(node).is_none()).collect();
        while let Some(node) = open.pop() {
            for index in node.read_predicates().map(PredicateId::index) {
                if !std::mem::replace(&mut self.is_needed[index], true) && self.is_merely_defined[index] {
                    open.extend(self.writers[index].iter().map(|&writer| &nodes[writer as usize]));
                }
            }
        }
    }
}
