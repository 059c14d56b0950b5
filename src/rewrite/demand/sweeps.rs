//! The components in the order in which they are grounded, without what nothing needs.
//!
//! A sweep hands out the components in their usual order. It holds back each costly definition, and
//! with it all that depends on it. At the end of a sweep the tables are as complete as they get, so
//! the cheapest of the held definitions is released, restricted or whole. Its table may then tell the
//! next sweep what is needed of the others.

use std::borrow::Cow;
use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};

use super::cost::{self, Allowance};
use super::definitions::Definitions;
use super::note::Notes;
use crate::analysis::{Component, Permissions, Uses};
use crate::ir::{Node, Origin, PredicateId};
use crate::listing::Rewrite;
use crate::rewrite::{Note, Strategy, Turn, Workbench};
use crate::store::Store;
use crate::symbol::Symbols;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Eagerness {
    WhereItPays,
    WhereverSound,
}

/// A definition that is held back for its own cost.
pub(super) struct Costly<'a> {
    pub component: &'a Component,
    pub cost: f64,
}

pub(in crate::rewrite) struct Sweeps<'a> {
    pub(super) uses: Uses<'a>,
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
    pub(super) allowance: Allowance,
    /// Those that have added to it, by their first nodes.
    paid: HashSet<u32>,
    /// What the passed components write.
    blocked: HashSet<PredicateId>,
}

impl<'a> Sweeps<'a> {
    /// `None` if every atom is to be derived. The tables of the `postponed` predicates are never counted on.
    pub fn new(
        components: &'a [Component],
        permissions: &'a Permissions<'a>,
        strategy: Strategy,
        postponed: impl Iterator<Item = PredicateId>,
        store: &Store,
    ) -> Option<Sweeps<'a>> {
        let eagerness = match strategy {
            _ if !permissions.may_omit_atoms() => return None,
            Strategy::Standard => return None,
            Strategy::Eager => Eagerness::WhereverSound,
            _ => Eagerness::WhereItPays,
        };
        let (program, uses) = (permissions.program(), permissions.uses());
        let predicates = (0..program.predicates.len()).map(PredicateId::new);
        let mut unfinished: Vec<usize> =
            predicates.clone().map(|predicate| uses.writers(predicate).len()).collect();
        postponed.for_each(|predicate| unfinished[predicate.index()] += 1);
        Some(Sweeps {
            uses,
            nodes: &program.nodes,
            eagerness,
            notes: Notes::default(),
            replacements: HashMap::new(),
            is_grounded: vec![false; program.nodes.len()],
            unfinished,
            given: predicates.filter(|&predicate| store[predicate].len() > 0).collect(),
            definitions: Definitions::new(permissions),
            ahead: components.iter().collect(),
            passed: VecDeque::new(),
            costly: Vec::new(),
            released: HashSet::new(),
            allowance: match eagerness {
                Eagerness::WhereItPays => Allowance::for_program(program.nodes.len()),
                Eagerness::WhereverSound => Allowance::UNLIMITED,
            },
            paid: HashSet::new(),
            blocked: HashSet::new(),
        })
    }

    /// The caller grounds each component before it asks for the next.
    pub fn next(&mut self, bench: &mut Workbench<'_>) -> Option<Turn<'a>> {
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
                    None => return Some(self.take_turn(component)),
                }
            }
            self.blocked.extend(members(component, self.nodes).flat_map(Node::written));
            self.passed.push_back(component);
        }
    }

    /// What was done to the source rules.
    pub fn explain(&self, store: &Store, symbols: &Symbols) -> impl Iterator<Item = (Origin, Note, Rewrite)> {
        self.notes
            .explain(store, symbols)
            .map(|(origin, demand, rewrite)| (origin, Note::Demand(demand), rewrite))
    }

    /// Whether the table has all its rows. Those that tracing has made are born so.
    pub(super) fn is_complete(&self, predicate: PredicateId) -> bool {
        self.unfinished.get(predicate.index()).is_none_or(|&writers| writers == 0)
    }

    /// `None` if nothing is left.
    fn start_sweep(&mut self, bench: &mut Workbench<'_>) -> Option<()> {
        self.passed.front()?;
        self.allowance.spend_on_sweep(self.passed.len());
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
        if !is_definition || !self.allowance.has_visits() || self.released.contains(&component.nodes[0]) {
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
            self.allowance.earn(members(component, self.nodes), cost, store);
        }
        self.costly.push(Costly { component, cost });
    }

    fn drop_component(&mut self, component: &Component) {
        members(component, self.nodes).for_each(|node| self.notes.dropped(node));
        component.nodes.iter().for_each(|&index| self.is_grounded[index as usize] = true);
    }

    fn take_turn(&mut self, component: &'a Component) -> Turn<'a> {
        let mut nodes = smallvec::SmallVec::new();
        for &index in &component.nodes {
            let node = &self.nodes[index as usize];
            self.is_grounded[index as usize] = true;
            node.written().for_each(|predicate| self.unfinished[predicate.index()] -= 1);
            match self.replacements.remove(&index) {
                Some(replacements) => nodes.extend(replacements.into_iter().map(Cow::Owned)),
                None => nodes.push(Cow::Borrowed(node)),
            }
        }
        Turn { component, nodes }
    }
}

pub(super) fn members<'n>(
    component: &Component,
    nodes: &'n [Node],
) -> impl Iterator<Item = &'n Node> + Clone {
    component.nodes.iter().map(|&index| &nodes[index as usize])
}
