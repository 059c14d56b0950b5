//! The components in the order in which they are grounded, as `demand` and `values` leave them.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::demand::{self, Demand};
use super::values::Values;
use super::{Decision, Strategy, Workbench};
use crate::analysis::{Component, Permissions};
use crate::ir::{Node, Origin};
use crate::listing::Rewrite;
use crate::store::Store;
use crate::symbol::Symbols;

/// What is grounded together, to a fixpoint.
pub(crate) struct Turn<'a> {
    pub component: &'a Component,
    pub nodes: SmallVec<[Cow<'a, Node>; 1]>,
}

/// What was done to a source rule, for an explanation.
pub(crate) enum Note {
    Demand(Demand),
    Decision(Decision),
}

pub(crate) struct Agenda<'a> {
    order: Order<'a>,
    /// `None` if the program has no value to do without.
    values: Option<Values<'a>>,
}

enum Order<'a> {
    AsScheduled(&'a [Node], std::slice::Iter<'a, Component>),
    OnDemand(Box<demand::Sweeps<'a>>),
}

impl<'a> Agenda<'a> {
    /// The store has the facts, and nothing that the rules derive.
    pub fn new(
        components: &'a [Component],
        permissions: &'a Permissions<'a>,
        strategy: Strategy,
        store: &Store,
    ) -> Agenda<'a> {
        let values = Values::new(components, permissions, strategy, store);
        let postponed = values.iter().flat_map(Values::postponed);
        let order = match demand::Sweeps::new(components, permissions, strategy, postponed, store) {
            Some(sweeps) => Order::OnDemand(Box::new(sweeps)),
            None => Order::AsScheduled(&permissions.program().nodes, components.iter()),
        };
        Agenda { order, values }
    }

    /// The caller grounds each turn before it asks for the next.
    #[inline]
    pub fn next(&mut self, bench: &mut Workbench<'_>) -> Option<Turn<'a>> {
        let Some(values) = &mut self.values else { return self.order.next(bench) };
        loop {
            match values.next(bench) {
                Some(turn) => return Some(turn),
                None => values.receive(self.order.next(bench)?),
            }
        }
    }

    pub fn explain(self, store: &Store, symbols: &Symbols) -> Vec<(Origin, Note, Rewrite)> {
        let mut notes: Vec<_> = self.values.into_iter().flat_map(|values| values.explain(store)).collect();
        if let Order::OnDemand(sweeps) = self.order {
            notes.extend(sweeps.explain(store, symbols));
        }
        notes
    }
}

impl<'a> Order<'a> {
    #[inline]
    fn next(&mut self, bench: &mut Workbench<'_>) -> Option<Turn<'a>> {
        match self {
            Order::AsScheduled(nodes, components) => {
                let component = components.next()?;
                let nodes = component.nodes.iter().map(|&node| Cow::Borrowed(&nodes[node as usize]));
                Some(Turn { component, nodes: nodes.collect() })
            }
            Order::OnDemand(sweeps) => sweeps.next(bench),
        }
    }
}
