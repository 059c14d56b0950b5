//! Replaces the product of two parts that only comparisons link by a chain over sorted values.
//!
//! ```text
//! :- before(X,Y), rank(X,R), rank(Y,S), S <= R.
//! ```
//!
//! asks for each `Y` and `R` whether some `S` with `rank(Y,S)` is at most `R`. That becomes an
//! aggregate whose answers for one `Y` are the links of one chain:
//!
//! ```text
//! :- before(X,Y), rank(X,R), #any { S : rank(Y,S) } <= R.
//! ```
//!
//! Several comparisons on the same term make a window. Those on other terms stay inside the part,
//! and their outer variables become keys. A linear comparison is read with its summands on
//! either side, so `S-R <= 0` is chained too.

use super::spelling::separations;
use super::split::{Partition, Summary};
use crate::ir::{AggregateKind, Literal, Rule, Term, VarSet};
use crate::rewrite::shape::cliques;
use crate::rewrite::terms::Numbers;
use crate::symbol::Relation;

/// A comparison as `inner relation outer`.
type Reading = (Term, Relation, Term);

/// The ways to read the literal: as written, both ways round, and with its summands moved.
fn readings(literal: &Literal, numbers: &Numbers<'_>) -> Vec<Reading> {
    match literal {
        Literal::Compare(relation, sides @ [left, right]) if *relation != Relation::Equal => {
            let mut all = vec![
                (left.clone(), *relation, right.clone()),
                (right.clone(), relation.flipped(), left.clone()),
            ];
            all.extend(separations(*relation, sides, numbers));
            all
        }
        _ => Vec::new(),
    }
}

/// Every way to chain the rule: first with the least part, then with one more variable taken in.
pub(super) fn candidates(rule: &Rule, numbers: &Numbers<'_>) -> Vec<(Partition, Summary)> {
    let (cliques, head) = (cliques(rule), rule.head.variables());
    let mut found: Vec<(Partition, Summary)> = Vec::new();
    let mut wider = Vec::new();
    let readings: Vec<_> = rule.body.iter().map(|literal| readings(literal, numbers)).collect();
    let around = |inner, seeds: &VarSet| around(inner, seeds, rule, &readings, &cliques, &head);
    for (inner, _, outer) in readings.iter().flatten() {
        let fixed = head.union(&outer.variables());
        let seeds = inner.variables().difference(&fixed);
        let Some(least) = around(inner, &seeds) else { continue };
        if found.iter().all(|(partition, _)| *partition != least.0) {
            for key in least.0.keys.difference(&fixed).iter() {
                wider.extend(around(inner, &seeds.iter().chain([key]).collect()));
            }
            found.push(least);
        }
    }
    found.extend(wider);
    found
}

fn around(
    inner: &Term,
    seeds: &VarSet,
    rule: &Rule,
    readings: &[Vec<Reading>],
    cliques: &[VarSet],
    head: &VarSet,
) -> Option<(Partition, Summary)> {
    let (mut links, mut guards) = (Vec::new(), Vec::new());
    for (position, readings) in readings.iter().enumerate() {
        let is_link = |(term, _, outer): &&Reading| {
            term.corresponds(inner, &mut |a, b| a == b)
                && !outer.variables().is_empty()
                && !outer.variables().intersects(seeds)
        };
        if let Some((_, relation, outer)) = readings.iter().find(is_link) {
            links.push(position);
            guards.push((*relation, outer.clone()));
        }
    }
    let shared = inner.variables().difference(seeds);
    let needed = VarSet::of_terms(guards.iter().map(|(_, outer)| outer)).union(head).union(&shared);
    let mut partition = Partition::around(cliques, seeds.clone(), &needed, links)?;
    partition.keys.extend(shared.iter());
    let has_atom = partition.inside.iter().any(|&position| rule.body[position].as_atom().is_some());
    (has_atom && !guards.is_empty())
        .then(|| (partition, Summary { kind: AggregateKind::Any, tuple: vec![inner.clone()], guards }))
}
