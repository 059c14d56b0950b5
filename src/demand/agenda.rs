//! The components in the order in which they are grounded, without what nothing needs.
//!
//! A sweep hands out the components in their usual order. It holds back each costly definition, and
//! with it all that depends on it. At the end of a sweep the tables are as complete as they get, so
//! the cheapest of the held definitions is released, restricted or whole. Its table may then tell the
//! next sweep what is needed of the others.

use std::borrow::Cow;
use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};

use super::definitions::Definitions;
use super::note::Notes;
use super::{Demand, cost};
use crate::analysis::Component;
use crate::hybrid::Workbench;
use crate::ir::{self, Node, Origin, PredicateId};
use crate::listing::Rewrite;
use crate::store::Store;
use crate::symbol::{Signature, Symbols};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Eagerness {
    WhereItPays,
    WhereverSound,
}

/// A definition that is held back for its own cost.
pub(super) struct Costly<'a> {
    pub component: &'a Component,
    pub cost: f64,
}

pub(crate) struct Agenda<'a> {
    pub(super) nodes: &'a [Node],
    pub(super) definitions: Definitions,
    pub(super) eagerness: Eagerness,
    pub(super) notes: Notes,
    /// What has taken the place of a node.
    pub(super) replacements: HashMap<u32, Vec<Node>>,
    pub(super) is_grounded: Vec<bool>,
    /// For each predicate, how many of its writers are still to be grounded.
    unfinished: Vec<usize>,
    /// The predicates that had facts before any rule was grounded.
    pub(super) given: HashSet<PredicateId>,

    ahead: VecDeque<&'a Component>,
    passed: VecDeque<&'a Component>,
    costly: Vec<Costly<'a>>,
    /// The first nodes of the components that are not held back again.
    pub(super) released: HashSet<u32>,
    /// The steps that tracing may still take.
    pub(super) allowance: u64,
    /// Those that have added to it, by their first nodes.
    paid: HashSet<u32>,
    /// What the passed components write.
    blocked: HashSet<PredicateId>,
}

impl<'a> Agenda<'a> {
    /// `None` if every atom is shown. `exists` tells whether the program, or an earlier step, has a predicate.
    pub fn new(
        program: &'a ir::Program,
        components: &'a [Component],
        eagerness: Eagerness,
        store: &Store,
        exists: impl Fn(Signature) -> bool,
    ) -> Option<Agenda<'a>> {
        let definitions = Definitions::new(program, program.shown.as_ref()?, store, exists);
        let predicates = (0..program.predicates.len()).map(PredicateId::new);
        Some(Agenda {
            nodes: &program.nodes,
            eagerness,
            notes: Notes::default(),
            replacements: HashMap::new(),
            is_grounded: vec![false; program.nodes.len()],
            unfinished: definitions.writers.iter().map(Vec::len).collect(),
            given: predicates.filter(|&predicate| store[predicate].len() > 0).collect(),
            definitions,
            ahead: components.iter().collect(),
            passed: VecDeque::new(),
            costly: Vec::new(),
            released: HashSet::new(),
            allowance: if eagerness == Eagerness::WhereverSound { u64::MAX } else { cost::FREE_ALLOWANCE },
            paid: HashSet::new(),
            blocked: HashSet::new(),
        })
    }

    /// The caller grounds each component before it asks for the next.
    pub fn next(&mut self, bench: &mut Workbench<'_>) -> Option<(&'a Component, Vec<Cow<'a, Node>>)> {
        loop {
            let Some(component) = self.ahead.pop_front() else {
                self.start_sweep(bench)?;
                continue;
            };
            if self.is_unneeded(component) {
                self.drop_component(component);
                continue;
            }
            if !self.is_blocked(component) {
                match self.cost_to_hold(component, bench) {
                    Some(cost) => self.hold(component, cost, bench.store),
                    None => return Some((component, self.take_nodes(component))),
                }
            }
            self.blocked.extend(members(component, self.nodes).flat_map(Node::written));
            self.passed.push_back(component);
        }
    }

    /// What was done to the source rules.
    pub fn explain(
        &self,
        store: &Store,
        symbols: &Symbols,
    ) -> impl Iterator<Item = (Origin, Demand, Rewrite)> {
        self.notes.explain(store, symbols)
    }

    /// Whether the table has all its rows. Those that the agenda has made are born so.
    pub(super) fn is_complete(&self, predicate: PredicateId) -> bool {
        self.unfinished.get(predicate.index()).is_none_or(|&writers| writers == 0)
    }

    /// `None` if nothing is left.
    fn start_sweep(&mut self, bench: &mut Workbench<'_>) -> Option<()> {
        self.passed.front()?;
        let costly = std::mem::take(&mut self.costly);
        self.restrict(&costly, bench);
        self.blocked.clear();
        std::mem::swap(&mut self.ahead, &mut self.passed);
        Some(())
    }

    fn is_unneeded(&self, component: &Component) -> bool {
        let is_unneeded = |predicate: PredicateId| !self.definitions.is_needed[predicate.index()];
        members(component, self.nodes)
            .all(|node| self.definitions.merely_defines(node).is_some_and(is_unneeded))
    }

    /// The writers of a table keep their order too, since an earlier one may make a later one's head a fact.
    fn is_blocked(&self, component: &Component) -> bool {
        let mut touched =
            members(component, self.nodes).flat_map(|node| node.read_predicates().chain(node.written()));
        !self.blocked.is_empty() && touched.any(|predicate| self.blocked.contains(&predicate))
    }

    /// The cost of a definition that is worth holding back.
    fn cost_to_hold(&self, component: &Component, bench: &mut Workbench<'_>) -> Option<f64> {
        let mut nodes = members(component, self.nodes);
        let is_definition = nodes.clone().all(|node| self.definitions.merely_defines(node).is_some());
        if !is_definition || self.released.contains(&component.nodes[0]) {
            return None;
        }
        let cost = cost::of_component(nodes.clone(), bench);
        let is_held = match self.eagerness {
            Eagerness::WhereItPays => cost >= cost::WORTH_HOLDING,
            Eagerness::WhereverSound => nodes.any(|node| node.read_predicates().next().is_some()),
        };
        is_held.then_some(cost)
    }

    fn hold(&mut self, component: &'a Component, cost: f64, store: &Store) {
        if self.paid.insert(component.nodes[0]) {
            let share = cost::allowance_for(members(component, self.nodes), cost, store);
            self.allowance = self.allowance.saturating_add(share);
        }
        self.costly.push(Costly { component, cost });
    }

    fn drop_component(&mut self, component: &Component) {
        members(component, self.nodes).for_each(|node| self.notes.dropped(node));
        component.nodes.iter().for_each(|&index| self.is_grounded[index as usize] = true);
    }

    fn take_nodes(&mut self, component: &Component) -> Vec<Cow<'a, Node>> {
        let mut nodes = Vec::with_capacity(component.nodes.len());
        for &index in &component.nodes {
            let node = &self.nodes[index as usize];
            self.is_grounded[index as usize] = true;
            node.written().for_each(|predicate| self.unfinished[predicate.index()] -= 1);
            match self.replacements.remove(&index) {
                Some(replacements) => nodes.extend(replacements.into_iter().map(Cow::Owned)),
                None => nodes.push(Cow::Borrowed(node)),
            }
        }
        nodes
    }
}

pub(super) fn members<'n>(
    component: &Component,
    nodes: &'n [Node],
) -> impl Iterator<Item = &'n Node> + Clone {
    component.nodes.iter().map(|&index| &nodes[index as usize])
}
