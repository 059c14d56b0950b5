//! Which nodes write and read each predicate, and where that leads.

use super::components::strongly_connected;
use crate::ir::{Node, PredicateId};

#[derive(Clone, Copy)]
pub(crate) struct Uses<'a> {
    pub(super) nodes: &'a [Node],
    pub(super) lists: &'a UseLists,
}

/// The positions of the nodes, by predicate.
pub(super) struct UseLists {
    writers: Vec<Vec<u32>>,
    readers: Vec<Vec<u32>>,
}

/// The strong components of the graph of predicates and nodes, with literals of any sign as edges.
pub(super) struct Cycles {
    pub count: usize,
    pub of_predicate: Vec<u32>,
    pub of_node: Vec<u32>,
}

impl UseLists {
    pub fn new(nodes: &[Node], predicates: usize) -> UseLists {
        let (mut writers, mut readers) = (vec![Vec::new(); predicates], vec![Vec::new(); predicates]);
        for (index, node) in (0..).zip(nodes) {
            node.written().for_each(|predicate| writers[predicate.index()].push(index));
            node.read_predicates().for_each(|predicate| readers[predicate.index()].push(index));
        }
        readers.iter_mut().for_each(Vec::dedup);
        UseLists { writers, readers }
    }
}

impl<'a> Uses<'a> {
    /// The positions of the nodes.
    pub fn writers(&self, predicate: PredicateId) -> &'a [u32] {
        &self.lists.writers[predicate.index()]
    }

    pub fn readers(&self, predicate: PredicateId) -> &'a [u32] {
        &self.lists.readers[predicate.index()]
    }

    /// For each predicate, whether it is among `start`, or is read by a writer of one that is, and so on.
    pub fn upstream(&self, start: impl IntoIterator<Item = PredicateId>) -> Vec<bool> {
        self.spread(start, &self.lists.writers, |node, _, reached| reached.extend(node.read_predicates()))
    }

    /// The same in the other direction, through the nodes that `pass_on` what they read of a predicate.
    pub fn downstream(
        &self,
        start: impl IntoIterator<Item = PredicateId>,
        pass_on: impl Fn(&Node, PredicateId) -> bool,
    ) -> Vec<bool> {
        self.spread(start, &self.lists.readers, |node, read, reached| {
            reached.extend(pass_on(node, read).then(|| node.written()).into_iter().flatten());
        })
    }

    fn spread(
        &self,
        start: impl IntoIterator<Item = PredicateId>,
        neighbours: &[Vec<u32>],
        follow: impl Fn(&Node, PredicateId, &mut Vec<PredicateId>),
    ) -> Vec<bool> {
        let (mut is_reached, mut pending) = (vec![false; neighbours.len()], Vec::from_iter(start));
        let mut is_followed = vec![false; self.nodes.len()];
        while let Some(predicate) = pending.pop() {
            if std::mem::replace(&mut is_reached[predicate.index()], true) {
                continue;
            }
            for index in neighbours[predicate.index()].iter().map(|&index| index as usize) {
                if !is_followed[index] {
                    let before = pending.len();
                    follow(&self.nodes[index], predicate, &mut pending);
                    is_followed[index] = pending.len() > before;
                }
            }
        }
        is_reached
    }

    pub(super) fn cycles(&self) -> Cycles {
        // The vertices are the predicates and then the nodes. Edges lead from what is read to its readers.
        let predicates = self.lists.readers.len();
        let successor = |vertex: u32, n: usize| match (vertex as usize).checked_sub(predicates) {
            None => self.lists.readers[vertex as usize].get(n).map(|&node| Some(predicates as u32 + node)),
            Some(node) => self.nodes[node].written().nth(n).map(|predicate| Some(predicate.index() as u32)),
        };
        let vertices = predicates + self.nodes.len();
        let mut partition = strongly_connected(vertices, 0..vertices as u32, successor);
        let of_node = partition.component_of.split_off(predicates);
        Cycles { count: partition.count as usize, of_predicate: partition.component_of, of_node }
    }
}
