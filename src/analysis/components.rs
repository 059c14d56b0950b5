//! Strongly connected components, by Tarjan's algorithm with its own stack.

const UNSEEN: u32 = u32::MAX;

/// The vertices reachable from `roots`, grouped into components. Each comes after all those that
/// it has an edge to. `successor(vertex, n)` is the vertex's `n`th edge: `Some(None)` skips it.
pub(crate) fn strongly_connected(
    vertex_count: usize,
    roots: impl Iterator<Item = u32>,
    successor: impl Fn(u32, usize) -> Option<Option<u32>>,
) -> Partition {
    let mut partition = Partition { component_of: vec![UNSEEN; vertex_count], order: Vec::new(), count: 0 };
    // A vertex's position on `open` serves as its discovery number.
    let mut lowest = vec![UNSEEN; vertex_count];
    let mut open: Vec<u32> = Vec::new();
    let mut path: Vec<Visit> = Vec::new();
    for root in roots {
        let mut next = Some(root).filter(|&root| lowest[root as usize] == UNSEEN);
        loop {
            if let Some(vertex) = next.take() {
                lowest[vertex as usize] = open.len() as u32;
                path.push(Visit { vertex, position: open.len(), edge: 0 });
                open.push(vertex);
            }
            let Some(visit) = path.last_mut() else { break };
            let vertex = visit.vertex as usize;
            match successor(visit.vertex, visit.edge) {
                // The edge is looked at again once its target is finished.
                Some(Some(target)) if lowest[target as usize] == UNSEEN => next = Some(target),
                Some(target) => {
                    visit.edge += 1;
                    if let Some(target) = target.filter(|&t| partition.component_of[t as usize] == UNSEEN) {
                        lowest[vertex] = lowest[vertex].min(lowest[target as usize]);
                    }
                }
                None => {
                    if lowest[vertex] as usize == visit.position {
                        partition.add(open.drain(visit.position..).rev());
                    }
                    path.pop();
                }
            }
        }
    }
    partition
}

struct Visit {
    vertex: u32,
    position: usize,
    edge: usize,
}

pub(crate) struct Partition {
    pub component_of: Vec<u32>,
    /// The vertices, component by component.
    pub order: Vec<u32>,
    pub count: u32,
}

impl Partition {
    fn add(&mut self, members: impl Iterator<Item = u32>) {
        for member in members {
            self.component_of[member as usize] = self.count;
            self.order.push(member);
        }
        self.count += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::strongly_connected;

    #[test]
    fn components_come_after_what_they_depend_on() {
        let edges: [&[u32]; 5] = [&[1], &[2], &[1, 3], &[], &[0, 4]];
        let partition =
            strongly_connected(5, 0..5, |vertex, n| edges[vertex as usize].get(n).map(|&to| Some(to)));
        assert_eq!(partition.component_of, [2, 1, 1, 0, 3]);
    }
}
