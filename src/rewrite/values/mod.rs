//! Does without the values of an assigned aggregate, where a rule only compares or minimizes them.
//!
//! `S = #sum {..}` over guessed atoms needs an atom and a weight rule for every sum that can come out.
//!
//! ```text
//! total(S) :- S = #sum { W,I : in(I), weight(I,W) }.
//! :- total(S), S > 500.
//! :~ total(S). [S]
//! ```
//!
//! needs one weight rule, once `total` is hidden:
//!
//! ```text
//! :- #sum { W,I : in(I), weight(I,W) } > 500.
//! :~ in(I), weight(I,W). [W,I]
//! ```
//!
//! The rules alone tell which values might be done without (`survey`). The nodes that list those are
//! postponed, and only grounded if a reader turns out to want them.
//!
//! Each reader is decided at its own turn (`rewriter`). `carriers` puts the bodies of predicates like
//! `total` in their place, and `draft` takes the values out. `guards` and `costs` say the same without
//! them. `groups` measures the aggregates in the live tables, and `price` compares the two ways.

mod carriers;
mod costs;
mod draft;
mod groups;
mod guards;
mod parts;
mod price;
mod rewriter;
mod survey;

use std::borrow::Cow;
use std::collections::{BTreeMap, VecDeque};

use hashbrown::HashMap;

use super::{Note, Strategy, Turn, Workbench};
use crate::analysis::{Component, Permissions};
use crate::ir::{Node, Origin, PredicateId};
use crate::listing::Rewrite;
use crate::store::Store;
use rewriter::{Outcome, Rewriter};
use survey::Survey;

/// Takes turns in the order of grounding, and hands them on without the values that no rule wants.
pub(super) struct Values<'a> {
    rewriter: Rewriter<'a>,
    /// The predicates that no reader has wanted so far, each with those of its writers that have arrived.
    postponed: HashMap<PredicateId, Vec<Arrival<'a>>>,
    /// By their ranks. A reader that wants a value waits behind the turn that lists it.
    due: BTreeMap<usize, Due<'a>>,
    received: usize,
}

struct Arrival<'a> {
    /// The position of its turn in the order of grounding.
    rank: usize,
    component: &'a Component,
    node: Cow<'a, Node>,
}

struct Due<'a> {
    undecided: VecDeque<Cow<'a, Node>>,
    decided: Turn<'a>,
}

impl<'a> Values<'a> {
    /// `None` if no value can be done without.
    pub fn new(
        components: &[Component],
        permissions: &'a Permissions<'a>,
        strategy: Strategy,
        store: &Store,
    ) -> Option<Values<'a>> {
        let survey = Survey::new(components, permissions, strategy, store)?;
        let postponed: HashMap<_, _> =
            survey.dispensable().map(|predicate| (predicate, Vec::new())).collect();
        let rewriter = Rewriter::new(survey);
        (!postponed.is_empty()).then(|| Values { rewriter, postponed, due: BTreeMap::new(), received: 0 })
    }

    /// Their tables may stay empty after their turns.
    pub fn postponed(&self) -> impl Iterator<Item = PredicateId> {
        self.postponed.keys().copied()
    }

    pub fn receive(&mut self, Turn { component, nodes }: Turn<'a>) {
        self.received += 1;
        for node in nodes {
            let written = node.written().next();
            let arrival = Arrival { rank: self.received, component, node };
            match written.and_then(|predicate| self.postponed.get_mut(&predicate)) {
                Some(writers) => writers.push(arrival),
                None => self.make_due(arrival),
            }
        }
    }

    /// `None` until more is received.
    pub fn next(&mut self, bench: &mut Workbench<'_>) -> Option<Turn<'a>> {
        loop {
            let mut first = self.due.first_entry()?;
            let Some(node) = first.get_mut().undecided.pop_front() else {
                return Some(first.remove().decided);
            };
            let Due { undecided, decided } = first.into_mut();
            let is_postponed = |predicate| self.postponed.contains_key(&predicate);
            let wanted: Vec<PredicateId> = match self.rewriter.decide(&node, &is_postponed, bench) {
                Outcome::AsWritten => {
                    let read = node.read_predicates().collect();
                    decided.nodes.push(node);
                    read
                }
                Outcome::Replaced(nodes) => {
                    decided.nodes.extend(nodes.into_iter().map(Cow::Owned));
                    Vec::new()
                }
                Outcome::Wants(predicates) => {
                    undecided.push_front(node);
                    predicates
                }
            };
            for predicate in wanted {
                self.postponed
                    .remove(&predicate)
                    .into_iter()
                    .flatten()
                    .for_each(|writer| self.make_due(writer));
            }
        }
    }

    fn make_due(&mut self, Arrival { rank, component, node }: Arrival<'a>) {
        let empty =
            || Due { undecided: VecDeque::new(), decided: Turn { component, nodes: Default::default() } };
        self.due.entry(rank).or_insert_with(empty).undecided.push_back(node);
    }

    pub fn explain(self, store: &Store) -> Vec<(Origin, Note, Rewrite)> {
        let is_left_out =
            |predicate| self.postponed.contains_key(&predicate) && store[predicate].signature.is_some();
        self.rewriter.explain(is_left_out)
    }
}
