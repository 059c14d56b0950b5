//! Tree decompositions of a rule's variable graph, as orders in which to eliminate the variables.
//!
//! Eliminating a variable makes a bag of it and its neighbours, and joins those neighbours.

use std::collections::BTreeMap;

use crate::ir::{Var, VarSet};

/// The exact search visits every subset of the variables to eliminate.
const MAX_EXACT_VARIABLES: usize = 14;

pub(crate) struct Elimination {
    pub order: Vec<Var>,
    /// The size of the largest bag: the treewidth plus one.
    pub bag_size: usize,
    /// The combinations of values in all bags together.
    pub combinations: f64,
}

type Graph = BTreeMap<Var, VarSet>;

impl Elimination {
    /// The variables of each clique are adjacent, and so are the `kept` ones, which stay. Among the
    /// orders with the least bag size, takes the one whose bags have the fewest combinations of values.
    pub fn best(cliques: &[VarSet], kept: &VarSet, domain_size: impl Fn(Var) -> f64) -> Elimination {
        let mut graph = Graph::new();
        for clique in cliques.iter().chain([kept]) {
            for variable in clique.iter() {
                graph.entry(variable).or_default().extend(clique.iter().filter(|&other| other != variable));
            }
        }
        let free: Vec<Var> = graph.keys().copied().filter(|&variable| !kept.contains(variable)).collect();
        let order = if free.len() <= MAX_EXACT_VARIABLES && graph.len() <= 64 {
            exact_order(&graph, &free, kept, &domain_size)
        } else {
            least_fill_order(graph.clone(), free, &domain_size)
        };
        let (mut bag_size, mut combinations) = (kept.len(), 0.0);
        for &variable in &order {
            let neighbours = eliminate(&mut graph, variable);
            bag_size = bag_size.max(neighbours.len() + 1);
            combinations += neighbours.iter().chain([variable]).map(&domain_size).product::<f64>();
        }
        Elimination { order, bag_size, combinations }
    }
}

/// Returns the neighbours.
fn eliminate(graph: &mut Graph, variable: Var) -> VarSet {
    let neighbours = graph.remove(&variable).unwrap_or_default();
    for neighbour in neighbours.iter() {
        let joined = graph[&neighbour].iter().chain(neighbours.iter());
        graph.insert(neighbour, joined.filter(|&other| other != variable && other != neighbour).collect());
    }
    neighbours
}

fn least_fill_order(mut graph: Graph, free: Vec<Var>, domain_size: &impl Fn(Var) -> f64) -> Vec<Var> {
    let score = |graph: &Graph, variable: Var| {
        let neighbours = &graph[&variable];
        let fill: usize =
            neighbours.iter().map(|other| neighbours.difference(&graph[&other]).len() - 1).sum();
        (fill, neighbours.iter().chain([variable]).map(|other| domain_size(other).ln()).sum::<f64>())
    };
    let mut scores: BTreeMap<Var, _> =
        free.iter().map(|&variable| (variable, score(&graph, variable))).collect();
    let mut order = Vec::new();
    while let Some((&variable, _)) =
        scores.iter().min_by(|(_, a), (_, b)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
    {
        scores.remove(&variable);
        order.push(variable);
        for neighbour in eliminate(&mut graph, variable).iter() {
            scores.entry(neighbour).and_modify(|old| *old = score(&graph, neighbour));
        }
    }
    order
}

fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}

/// A variable's bag depends on which variables went before it, but not on their order.
fn exact_order(graph: &Graph, free: &[Var], kept: &VarSet, domain_size: &impl Fn(Var) -> f64) -> Vec<Var> {
    let vertices: Vec<Var> = free.iter().copied().chain(kept.iter()).collect();
    let sizes: Vec<f64> = vertices.iter().map(|&vertex| domain_size(vertex)).collect();
    let as_bits = |set: &VarSet| {
        (0..vertices.len()).filter(|&bit| set.contains(vertices[bit])).fold(0u64, |bits, bit| bits | 1 << bit)
    };
    let neighbours: Vec<u64> = vertices.iter().map(|vertex| as_bits(&graph[vertex])).collect();
    let bag = |gone: usize, last: usize| {
        let gone = (gone & !(1 << last)) as u64;
        let (mut reached, mut frontier) = (1u64 << last, 1u64 << last);
        while frontier != 0 {
            let found = members(frontier).fold(0, |found, vertex| found | neighbours[vertex]) & !reached;
            (reached, frontier) = (reached | found, found & gone);
        }
        reached & !gone
    };

    let all = (1usize << free.len()) - 1;
    let mut widths = vec![kept.len() as u32; all + 1];
    for gone in 1..=all {
        let options =
            members(gone as u64).map(|last| widths[gone ^ 1 << last].max(bag(gone, last).count_ones()));
        widths[gone] = options.min().expect("the set is not empty");
    }
    // For each set, the least cost of eliminating it within the best width, and its last variable.
    let mut cheapest: Vec<Option<(f64, usize)>> = vec![Some((0.0, 0)); all + 1];
    for gone in 1..=all {
        let options = members(gone as u64).filter_map(|last| {
            let (before, _) = cheapest[gone ^ 1 << last]?;
            let bag = Some(bag(gone, last)).filter(|bag| bag.count_ones() <= widths[all])?;
            Some((before + members(bag).map(|vertex| sizes[vertex]).product::<f64>(), last))
        });
        cheapest[gone] = options.min_by(|a, b| a.0.total_cmp(&b.0));
    }
    let (mut order, mut gone) = (Vec::new(), all);
    while let Some((_, last)) = cheapest[gone].filter(|_| gone != 0) {
        order.push(free[last]);
        gone ^= 1 << last;
    }
    order.reverse();
    order
}

#[cfg(test)]
mod tests {
    use super::Elimination;
    use crate::ir::{Var, VarSet};

    fn edges(pairs: impl IntoIterator<Item = (u32, u32)>) -> Vec<VarSet> {
        pairs.into_iter().map(|(a, b)| [a, b].map(Var::new).into_iter().collect()).collect()
    }

    fn grid(rows: u32, columns: u32) -> Vec<VarSet> {
        let across =
            (0..rows * columns).filter(|cell| (cell + 1) % columns != 0).map(|cell| (cell, cell + 1));
        edges(across.chain((columns..rows * columns).map(|cell| (cell - columns, cell))))
    }

    fn bag_size(cliques: &[VarSet], kept: &[u32]) -> usize {
        Elimination::best(cliques, &kept.iter().copied().map(Var::new).collect(), |_| 10.0).bag_size
    }

    #[test]
    fn known_treewidths() {
        assert_eq!(bag_size(&edges([(0, 1), (1, 2), (2, 3)]), &[]), 2);
        assert_eq!(bag_size(&edges([(0, 1), (1, 2), (2, 0)]), &[]), 3);
        assert_eq!(bag_size(&grid(3, 4), &[]), 4);
    }

    #[test]
    fn a_head_closes_a_path_into_a_cycle() {
        assert_eq!(bag_size(&edges([(0, 1), (1, 2), (2, 3)]), &[0, 3]), 3);
    }

    #[test]
    fn the_heuristic_is_exact_on_long_narrow_graphs() {
        assert_eq!(bag_size(&edges((0..100).map(|n| (n, (n + 1) % 100))), &[]), 3);
        assert_eq!(bag_size(&grid(2, 30), &[]), 3);
    }

    #[test]
    fn of_equal_widths_the_cheaper_wins() {
        // A square can be cut along either diagonal. Variables 0 and 2 should not share a bag.
        let square = edges([(0, 1), (1, 2), (2, 3), (3, 0)]);
        let best =
            Elimination::best(&square, &VarSet::default(), |v| if v.number % 2 == 0 { 1000.0 } else { 2.0 });
        assert_eq!(best.order[0].number % 2, 0);
    }
}
