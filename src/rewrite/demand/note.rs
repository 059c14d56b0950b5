//! What became of each rule, in words.

use std::fmt;

use super::guard::Guard;
use crate::ir::{Node, Origin, PredicateId, Rule};
use crate::listing::Rewrite;
use crate::store::Store;
use crate::symbol::Symbols;

/// How [`Options::only_needed`](crate::Options::only_needed) has changed a rule.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Demand {
    /// What was done.
    pub effect: DemandEffect,
    /// What is needed of its head, in plain words.
    pub reason: String,
    /// The rules that have taken its place, as in [`Decision::rules`](crate::Decision::rules).
    pub rules: Vec<String>,
}

/// What was done to a rule of which not all is needed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum DemandEffect {
    /// It was not grounded.
    Dropped,
    /// It was grounded for some values of its head.
    Restricted,
    /// So was this rule of a transitive closure, rewritten to add one step at a time from the known end.
    Linearized,
}

impl fmt::Display for DemandEffect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

struct Note {
    origin: Origin,
    predicate: PredicateId,
    effect: DemandEffect,
    guards: Vec<Guard>,
    replacements: Vec<Node>,
}

#[derive(Default)]
pub(super) struct Notes(Vec<Note>);

impl Notes {
    pub fn dropped(&mut self, node: &Node) {
        if let Node::Rule(rule) = node {
            self.add(rule, DemandEffect::Dropped, &[], &[]);
        }
    }

    pub fn add(&mut self, rule: &Rule, effect: DemandEffect, guards: &[Guard], replacements: &[Node]) {
        let predicate = rule.head.atoms()[0].predicate;
        self.0.push(Note {
            origin: rule.origin,
            predicate,
            effect,
            guards: guards.to_vec(),
            replacements: replacements.to_vec(),
        });
    }

    /// Helper predicates share the fate of the user's, and get no note.
    pub fn explain(
        &self,
        store: &Store,
        symbols: &Symbols,
    ) -> impl Iterator<Item = (Origin, Demand, Rewrite)> {
        self.0.iter().filter_map(|&Note { origin, predicate, effect, ref guards, ref replacements }| {
            let name = symbols.show_signature(store[predicate].signature?);
            let parts: Vec<String> = guards.iter().map(|guard| describe(guard, store, symbols)).collect();
            let reason = match effect {
                DemandEffect::Dropped => format!("`{name}` is hidden, and nothing needs these atoms"),
                _ => format!("`{name}` is only needed {}", parts.join(", and ")),
            };
            let needed = guards.iter().map(|guard| guard.table).collect();
            let rewrite = Rewrite { nodes: replacements.clone(), needed, ..Rewrite::default() };
            Some((origin, Demand { effect, reason, rules: Vec::new() }, rewrite))
        })
    }
}

fn describe(Guard { columns, table }: &Guard, store: &Store, symbols: &Symbols) -> String {
    let positions: Vec<String> = columns.iter().map(|column| (column + 1).to_string()).collect();
    let arguments = format!("argument{} {}", if columns.len() == 1 { "" } else { "s" }, positions.join(","));
    match store[*table].len() {
        0 => format!("for no value of {arguments}"),
        1 => {
            let values: Vec<String> =
                store[*table].row(0).iter().map(|&value| symbols.show_briefly(value)).collect();
            format!("with {} as {arguments}", values.join(","))
        }
        count => format!("for {count} values of {arguments}"),
    }
}
