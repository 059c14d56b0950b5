//! Counts the matches of a long body along a join tree.
//!
//! Random walks miss the few rows of a skewed table that have nearly all the matches below them,
//! and in a long body those misses multiply. Counting from the leaves to the root is exact for an
//! acyclic body, and linear in its tables. The literals that do not fit the tree are then tried on
//! matches drawn evenly from it.

use super::Workbench;
use super::thresholds::{MAX_COUNTING_WORK, TREE_DRAWS};
use crate::ir::{Literal, VarSet, bind_all};
use crate::store::TupleSet;
use crate::symbol::Symbol;

/// Keeps all weights finite, however long the body.
const MAX_WEIGHT: f64 = 1e100;

/// An atom of the tree. Parents come before their children.
struct Node {
    variables: VarSet,
    parent: Option<usize>,
    /// The variables that it shares with its parent.
    key: VarSet,
    /// Whether its rows, or rows below it, make different ground rules.
    multiplies: bool,
    rows: TupleSet,
    /// For each row, the matches of the atoms below it.
    weights: Vec<f64>,
    keys: TupleSet,
    /// For each key its rows, each with the sum of the weights up to it.
    groups: Vec<Vec<(u32, f64)>>,
}

/// `None` if reading the tables takes more than `work_limit` steps.
pub(super) fn count(
    body: &[Literal],
    outputs: &VarSet,
    mut work_limit: u64,
    bench: &mut Workbench<'_>,
) -> Option<f64> {
    let tells_rules_apart = |literal: &Literal| {
        let is_kept = literal
            .as_atom()
            .is_some_and(|literal| !literal.silent && !bench.store[literal.atom.predicate].has_only_facts());
        is_kept || literal.variables().intersects(outputs)
    };
    let multiplies: Vec<bool> = body.iter().map(tells_rules_apart).collect();
    let (branches, rest) = span(body, &multiplies);
    let mut nodes: Vec<Node> = Vec::new();
    for (position, parent) in branches {
        let variables = body[position].variables();
        let (rows, outcome) = bench.values(&body[position..=position], &variables.terms(), work_limit);
        work_limit = work_limit.checked_sub(outcome.work).filter(|_| !outcome.was_aborted)?;
        let key = parent.map(|parent| nodes[parent].variables.intersection(&variables)).unwrap_or_default();
        nodes.push(Node {
            weights: vec![1.0; rows.len() as usize],
            keys: TupleSet::new(key.len()),
            groups: Vec::new(),
            multiplies: multiplies[position],
            variables,
            parent,
            key,
            rows,
        });
    }
    let total = weigh(&mut nodes)?;
    Some(if rest.is_empty() || total == 0.0 { total } else { total * extensions(&nodes, &rest, bench) })
}

/// The positions of the tree's atoms, each with its parent, and the other literals. Always taking
/// the atom that shares the most variables with the tree leaves no atom of an acyclic body out.
fn span(body: &[Literal], multiplies: &[bool]) -> (Vec<(usize, Option<usize>)>, Vec<Literal>) {
    let variables: Vec<VarSet> = body.iter().map(Literal::variables).collect();
    let stands_alone = |&position: &usize| {
        let mut bound = VarSet::default();
        bind_all([&body[position]], &mut bound);
        body[position].as_positive().is_some() && variables[position].is_subset(&bound)
    };
    let (mut waiting, mut rest): (Vec<usize>, Vec<usize>) = (0..body.len()).partition(stands_alone);
    let (mut branches, mut covered) = (Vec::<(usize, Option<usize>)>::new(), VarSet::default());
    while let Some(next) = (0..waiting.len()).max_by_key(|&next| {
        (variables[waiting[next]].intersection(&covered).len(), multiplies[waiting[next]])
    }) {
        let position = waiting.swap_remove(next);
        let shared = variables[position].intersection(&covered);
        let parent = branches.iter().position(|&(other, _)| shared.is_subset(&variables[other]));
        if parent.is_some() || branches.is_empty() {
            branches.push((position, parent));
            covered.extend(variables[position].iter());
        } else {
            rest.push(position);
        }
    }
    (branches, rest.into_iter().map(|position| body[position].clone()).collect())
}

/// Passes the weights from the leaves up, and returns the matches of the whole tree.
fn weigh(nodes: &mut [Node]) -> Option<f64> {
    for number in (0..nodes.len()).rev() {
        let (above, node) = nodes.split_at_mut(number);
        let node = &mut node[0];
        node.group_rows();
        if let Some(parent) = node.parent.map(|parent| &mut above[parent]) {
            parent.multiplies |= node.multiplies;
            for row in 0..parent.rows.len() {
                let below = node.matches_of(&parent.values(row, &node.key));
                parent.weights[row as usize] = (parent.weights[row as usize] * below).min(MAX_WEIGHT);
            }
        }
    }
    Some(nodes.first()?.matches_of(&[]))
}

/// How many matches the other literals have for a match of the tree, on average.
fn extensions(nodes: &[Node], rest: &[Literal], bench: &mut Workbench<'_>) -> f64 {
    let given: VarSet = nodes.iter().flat_map(|node| node.variables.iter()).collect();
    let plan = bench.plan(rest, &[], &given);
    let (mut luck, mut scratch, mut matches) = (fastrand::Rng::with_seed(0x5EED), Vec::new(), 0);
    for _ in 0..TREE_DRAWS {
        let values = draw(nodes, &mut luck);
        let mut count_all = |_: &[Symbol]| true;
        matches +=
            plan.run(bench.context(), &values, MAX_COUNTING_WORK, &mut scratch, &mut count_all).matches;
    }
    matches as f64 / f64::from(TREE_DRAWS)
}

/// The values of a random match, in the order of their variables.
fn draw(nodes: &[Node], luck: &mut fastrand::Rng) -> Vec<Symbol> {
    let (mut rows, mut values) = (Vec::new(), std::collections::BTreeMap::new());
    for node in nodes {
        let key = node.parent.map(|parent| nodes[parent].values(rows[parent], &node.key)).unwrap_or_default();
        let group = node.group(&key);
        let point = luck.f64() * group[group.len() - 1].1;
        let (row, _) = group[group.partition_point(|&(_, sum)| sum < point).min(group.len() - 1)];
        rows.push(row);
        values.extend(node.variables.iter().zip(node.rows.row(row).iter().copied()));
    }
    values.into_values().collect()
}

impl Node {
    fn values(&self, row: u32, of: &VarSet) -> Vec<Symbol> {
        let cells = self.variables.iter().zip(self.rows.row(row));
        cells.filter(|(variable, _)| of.contains(*variable)).map(|(_, &value)| value).collect()
    }

    fn group_rows(&mut self) {
        for row in (0..self.rows.len()).filter(|&row| self.weights[row as usize] > 0.0) {
            let key = self.values(row, &self.key);
            let (group, _) = self.keys.insert(&key);
            self.groups.resize_with(self.keys.len() as usize, Vec::new);
            let group = &mut self.groups[group as usize];
            group.push((row, group.last().map_or(0.0, |&(_, sum)| sum) + self.weights[row as usize]));
        }
    }

    fn group(&self, key: &[Symbol]) -> &[(u32, f64)] {
        self.keys.find(key).map_or(&[], |group| &self.groups[group as usize])
    }

    fn matches_of(&self, key: &[Symbol]) -> f64 {
        let sum = self.group(key).last().map_or(0.0, |&(_, sum)| sum);
        if self.multiplies { sum } else { sum.min(1.0) }
    }
}
