//! The components in the order in which they are grounded, without what nothing needs.
//!
//! A sweep hands out the components in their usual order. It holds back each costly definition, and
//! with it all that depends on it. At the end of a sweep the tables are as complete as they get, so
//! the held definitions are restricted or released, and the next sweep starts.

use std::borrow::Cow;
use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};

use super::definitions::Definitions;
use super::note::Notes;
use super::{Demand, cost};
use crate::analysis::Component;
use crate::hybrid::Workbench;
use crate::ir::{self, Node, Origin, PredicateId};
use crate::store::Store;
use crate::symbol::{Signature, Symbols};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Eagerness {
    WhereItPays,
    WhereverSound,
}

/// A component that is still to be grounded.
pub(super) struct Waiting<'a> {
    pub component: &'a Component,
    /// It has been held back before, and is not held again for its own cost.
    pub is_released: bool,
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

    ahead: VecDeque<Waiting<'a>>,
    passed: VecDeque<Waiting<'a>>,
    /// Those of the passed components that were held back for their own cost.
    costly: Vec<&'a Component>,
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
            ahead: components.iter().map(|component| Waiting { component, is_released: false }).collect(),
            passed: VecDeque::new(),
            costly: Vec::new(),
            blocked: HashSet::new(),
        })
    }

    /// The caller grounds each component before it asks for the next.
    pub fn next(&mut self, bench: &mut Workbench<'_>) -> Option<(&'a Component, Vec<Cow<'a, Node>>)> {
        loop {
            let Some(mut waiting) = self.ahead.pop_front() else {
                self.start_sweep(bench)?;
                continue;
            };
            let component = waiting.component;
            if self.is_unneeded(component) {
                self.drop_component(component);
                continue;
            }
            if !self.is_blocked(component) {
                if waiting.is_released || !self.is_worth_holding(component, bench) {
                    return Some((component, self.take_nodes(component)));
                }
                waiting.is_released = true;
                self.costly.push(component);
            }
            self.blocked.extend(members(component, self.nodes).flat_map(Node::written));
            self.passed.push_back(waiting);
        }
    }

    /// What was done to the source rules.
    pub fn explain(&self, store: &Store, symbols: &Symbols) -> impl Iterator<Item = (Origin, Demand)> {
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

    /// The predicates of a component lie on one cycle, so its first node speaks for all.
    fn defined_by(&self, component: &Component) -> Option<PredicateId> {
        self.definitions.merely_defines(members(component, self.nodes).next()?)
    }

    fn is_unneeded(&self, component: &Component) -> bool {
        self.defined_by(component).is_some_and(|predicate| !self.definitions.is_needed[predicate.index()])
    }

    /// The writers of a table keep their order too, since an earlier one may make a later one's head a fact.
    fn is_blocked(&self, component: &Component) -> bool {
        let mut touched =
            members(component, self.nodes).flat_map(|node| node.read_predicates().chain(node.written()));
        !self.blocked.is_empty() && touched.any(|predicate| self.blocked.contains(&predicate))
    }

    fn is_worth_holding(&self, component: &Component, bench: &mut Workbench<'_>) -> bool {
        let mut nodes = members(component, self.nodes);
        self.defined_by(component).is_some()
            && match self.eagerness {
                Eagerness::WhereItPays => cost::is_costly(nodes, bench),
                Eagerness::WhereverSound => nodes.any(|node| node.read_predicates().next().is_some()),
            }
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
