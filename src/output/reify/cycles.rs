//! Finds the atoms that lie on cycles of positive dependencies.

use crate::analysis::strongly_connected;

#[derive(Default)]
pub(super) struct Dependencies {
    /// For each atom, the positive body atoms of its rules.
    successors: Vec<Vec<u32>>,
}

impl Dependencies {
    pub fn add(&mut self, head: &[i32], body: impl Iterator<Item = i32>) {
        for positive in body.filter(|&literal| literal > 0) {
            for &atom in head {
                let vertex_count = self.successors.len().max(atom.max(positive) as usize + 1);
                self.successors.resize_with(vertex_count, Vec::new);
                self.successors[atom as usize].push(positive as u32);
            }
        }
    }

    /// Pairs of component and atom. As in gringo, a component of one atom is left out.
    pub fn on_cycles(self) -> Vec<(usize, u32)> {
        let count = self.successors.len();
        let successor = |atom: u32, edge| self.successors[atom as usize].get(edge).copied().map(Some);
        let partition = strongly_connected(count, 0..count as u32, successor);
        let component = |atom: &u32| partition.component_of[*atom as usize];
        let cycles = partition.order.chunk_by(|a, b| component(a) == component(b)).filter(|c| c.len() > 1);
        cycles.enumerate().flat_map(|(id, atoms)| atoms.iter().map(move |&atom| (id, atom))).collect()
    }
}
