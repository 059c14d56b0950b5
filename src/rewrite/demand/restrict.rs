//! Decides on the definitions that were held back, and puts guards on their rules.

use hashbrown::{HashMap, HashSet};

use super::closure::Closure;
use super::flow::{self, Region, Request};
use super::guard::Guard;
use super::sweeps::Eagerness;
use super::sweeps::{Costly, members};
use super::{DemandEffect, Sweeps, cost};
use crate::analysis::Component;
use crate::ir::{Aggregate, Node, PredicateId, Rule};
use crate::rewrite::Workbench;
use crate::store::{Store, TupleSet};
use crate::symbol::Symbol;

/// A predicate is needed wherever one of its guards holds.
#[derive(Default)]
struct Guards(HashMap<PredicateId, Vec<Guard>>);

impl Guards {
    fn new(requests: Vec<Request>, store: &mut Store) -> Guards {
        let mut guards = Guards::default();
        for Request { predicate, columns, values } in requests {
            guards.0.entry(predicate).or_default().push(Guard { columns, table: store.add_facts(values) });
        }
        guards
    }

    fn of(&self, predicate: PredicateId) -> &[Guard] {
        self.0.get(&predicate).map_or(&[], Vec::as_slice)
    }
}

/// What would become of a held definition.
struct Release<'a> {
    component: &'a Component,
    cost: f64,
    is_restricted: bool,
}

impl<'a> Sweeps<'a> {
    /// Releases at least one of the definitions.
    pub(super) fn restrict(&mut self, costly: &[Costly<'a>], bench: &mut Workbench<'_>) {
        let nodes = self.nodes;
        let written = |component| members(component, nodes).flat_map(Node::written);
        let mut region = self.region_around(costly.iter().flat_map(|costly| written(costly.component)));
        let mut allowance = self.allowance;
        let requests = flow::trace(self, &mut region, &mut allowance, bench);
        self.allowance = allowance;
        let Some(requests) = requests else {
            return self.released.extend(costly.iter().map(|costly| costly.component.nodes[0]));
        };
        let guards = Guards::new(requests, bench.store);

        let mut releases = Vec::new();
        for &Costly { component, cost } in costly {
            let is_open = written(component).all(|predicate| !region.whole.contains(&predicate));
            let share = is_open.then(|| self.needed_share(component, &guards, bench));
            let share =
                share.filter(|share| self.eagerness == Eagerness::WhereverSound || share * cost::GAIN <= 1.0);
            releases.push(Release {
                component,
                cost: cost * share.unwrap_or(1.0),
                is_restricted: share.is_some(),
            });
        }
        if self.released.len() < cost::MAX_SINGLE_RELEASES {
            releases.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            releases.truncate(1);
        }
        self.released.extend(releases.iter().map(|release| release.component.nodes[0]));
        let restricted = releases
            .iter()
            .filter(|release| release.is_restricted)
            .flat_map(|release| written(release.component));
        // The readers of a restricted table must not ask it for more than they have announced.
        for predicate in self.with_dependents(restricted, &region.whole) {
            self.guard_writers(predicate, guards.of(predicate), &region, bench.store);
        }
    }

    fn region_around(&self, held: impl Iterator<Item = PredicateId>) -> Region<'a> {
        let members = self.with_dependents(held, &HashSet::new());
        let closure = |&member: &PredicateId| {
            Closure::recognise(member, self.uses.writers(member), self.nodes).map(|closure| (member, closure))
        };
        let closures =
            members.iter().filter(|&member| !self.given.contains(member)).filter_map(closure).collect();
        Region { members, closures, whole: HashSet::new(), direct: HashSet::new() }
    }

    pub(super) fn waiting_writers(&self, predicate: PredicateId) -> impl Iterator<Item = (u32, &'a Node)> {
        let (writers, nodes) = (self.uses.writers(predicate), self.nodes);
        writers
            .iter()
            .filter(|&&index| !self.is_grounded[index as usize])
            .map(move |&index| (index, &nodes[index as usize]))
    }

    /// These predicates, and the merely defined ones that wait for them, but for the `excluded`.
    fn with_dependents(
        &self,
        start: impl Iterator<Item = PredicateId>,
        excluded: &HashSet<PredicateId>,
    ) -> Vec<PredicateId> {
        let mut seen = excluded.clone();
        let mut found: Vec<PredicateId> = start.filter(|&predicate| seen.insert(predicate)).collect();
        let mut next = 0;
        while let Some(&predicate) = found.get(next) {
            let readers = self.uses.readers(predicate).iter().map(|&index| index as usize);
            let waiting = readers.filter(|&index| !self.is_grounded[index]);
            let defined = waiting.filter_map(|index| self.definitions.merely_defines(&self.nodes[index]));
            found.extend(defined.filter(|&dependent| seen.insert(dependent)));
            next += 1;
        }
        found
    }

    /// About what part of the work the guards leave.
    fn needed_share(&self, component: &Component, guards: &Guards, bench: &mut Workbench<'_>) -> f64 {
        let (mut whole, mut restricted) = (0.0, 0.0);
        let is_recursive = members(component, self.nodes).any(cost::is_recursive);
        let mut seen = HashSet::new();
        for node in members(component, self.nodes) {
            let Some(predicate) = node.written().next().filter(|&own| seen.insert(own)) else { continue };
            let (guards, store) = (guards.of(predicate), &*bench.store);
            match node {
                Node::Aggregate(aggregate) => {
                    whole += f64::from(store[aggregate.demand.atom.predicate].len());
                    restricted += f64::from(needed_instances(aggregate, guards, store).len());
                }
                // A recursion shrinks about as the rows do that it starts from.
                Node::Rule(_) if is_recursive => {
                    let rows = (0..store[predicate].len()).map(|row| store[predicate].row(row));
                    whole += rows.len() as f64;
                    restricted += rows
                        .flat_map(|row| guards.iter().filter(|guard| guard.admits(row, store)))
                        .count() as f64;
                }
                Node::Rule(rule) => {
                    whole += cost::matches(&rule.body, bench);
                    restricted += guards
                        .iter()
                        .map(|guard| cost::matches(&guard.put_on(rule, &[]).body, bench))
                        .sum::<f64>();
                }
            }
        }
        if whole > 0.0 { restricted / whole } else { 1.0 }
    }

    fn guard_writers(
        &mut self,
        predicate: PredicateId,
        guards: &[Guard],
        region: &Region<'a>,
        store: &mut Store,
    ) {
        for (index, node) in self.waiting_writers(predicate).collect::<Vec<_>>() {
            let replacements = match node {
                Node::Rule(rule) => {
                    let closure =
                        region.closures.get(&predicate).filter(|closure| closure.recursion == index);
                    let (guarded, effect) = guarded_rules(rule, guards, closure);
                    self.notes.add(rule, effect, guards, &guarded);
                    guarded
                }
                Node::Aggregate(aggregate) if self.is_complete(aggregate.demand.atom.predicate) => {
                    let mut narrowed = aggregate.clone();
                    narrowed.demand.atom.predicate =
                        store.add_facts(needed_instances(aggregate, guards, store));
                    vec![Node::Aggregate(narrowed)]
                }
                // Its results for instances that are not needed may be wrong, and are never read.
                Node::Aggregate(_) => vec![node.clone()],
            };
            self.replacements.insert(index, replacements);
        }
        // From here on its rules count as any others, which read what their guards let through.
        self.definitions.is_merely_defined[predicate.index()] = false;
    }
}

/// A copy of the rule for each guard. The recursion of a `closure` is walked from the end that the guard knows.
fn guarded_rules(rule: &Rule, guards: &[Guard], closure: Option<&Closure<'_>>) -> (Vec<Node>, DemandEffect) {
    let mut effect = if guards.is_empty() { DemandEffect::Dropped } else { DemandEffect::Restricted };
    let mut nodes = Vec::new();
    for (position, guard) in guards.iter().enumerate() {
        let earlier = &guards[..position];
        match closure.and_then(|closure| closure.rules_from(&guard.columns)) {
            Some(linear) => {
                effect = DemandEffect::Linearized;
                nodes.extend(linear.iter().map(|step| Node::Rule(guard.put_on(step, earlier))));
            }
            None => nodes.push(Node::Rule(guard.put_on(rule, earlier))),
        }
    }
    (nodes, effect)
}

fn needed_instances(aggregate: &Aggregate, guards: &[Guard], store: &Store) -> TupleSet {
    let instances = &store[aggregate.demand.atom.predicate];
    let mut needed = TupleSet::new(instances.arity());
    for Guard { columns, table } in guards {
        // An assigned value comes last, and says nothing about the instance.
        let columns = &columns[..columns.partition_point(|&column| column < aggregate.instance_columns())];
        let keys: HashSet<&[Symbol]> =
            (0..store[*table].len()).map(|row| &store[*table].row(row)[..columns.len()]).collect();
        for row in (0..instances.len()).map(|row| instances.row(row)) {
            let key: Vec<Symbol> = columns.iter().map(|&column| row[column]).collect();
            if keys.contains(&key[..]) {
                needed.insert(row);
            }
        }
    }
    needed
}
