//! Spells the rules that a rewrite has made in the input language, for `--explain`.
//!
//! The core language has no nested constructs, so this undoes some lowering: aggregates and
//! projections return to the bodies that read them, and what only selects instances is left out
//! unless a variable needs it. Other hidden predicates get names such as `_aux1`.

mod aggregates;
mod statements;
mod terms;

use hashbrown::HashMap;

use crate::diagnostic::Sources;
use crate::ir::{Aggregate, Node, PredicateId, Rule};
use crate::store::Store;
use crate::symbol::Symbols;

/// What has taken the place of a rule.
#[derive(Clone, Default)]
pub(crate) struct Rewrite {
    pub nodes: Vec<Node>,
    /// Rules whose bodies the solver joins.
    pub for_solver: Vec<Rule>,
    /// Tables with the needed values of a head.
    pub needed: Vec<PredicateId>,
}

/// What the hidden predicates of a run stand for.
pub(crate) struct Glossary<'a> {
    store: &'a Store,
    symbols: &'a Symbols,
    sources: &'a Sources,
    /// By their results.
    aggregates: HashMap<PredicateId, &'a Aggregate>,
    definitions: HashMap<PredicateId, Vec<&'a Rule>>,
}

impl<'a> Glossary<'a> {
    /// `nodes` are those of the program and of all rewrites.
    pub fn new(
        nodes: impl Iterator<Item = &'a Node>,
        store: &'a Store,
        symbols: &'a Symbols,
        sources: &'a Sources,
    ) -> Glossary<'a> {
        let (mut aggregates, mut definitions) = (HashMap::new(), HashMap::<_, Vec<_>>::new());
        for node in nodes {
            for predicate in node.written().filter(|&predicate| store[predicate].signature.is_none()) {
                match node {
                    Node::Aggregate(aggregate) => _ = aggregates.insert(predicate, &**aggregate),
                    Node::Rule(rule) => definitions.entry(predicate).or_default().push(rule),
                }
            }
        }
        Glossary { store, symbols, sources, aggregates, definitions }
    }

    fn definitions(&self, predicate: PredicateId) -> &[&'a Rule] {
        self.definitions.get(&predicate).map_or(&[], Vec::as_slice)
    }
}

/// Lists the rewrites of one source rule, which share the names of their helpers.
pub(crate) struct Listing<'a> {
    glossary: &'a Glossary<'a>,
    /// In the order of their first mention.
    helpers: Vec<PredicateId>,
    names: HashMap<PredicateId, String>,
    needed: Vec<PredicateId>,
}

impl<'a> Listing<'a> {
    pub fn new(glossary: &'a Glossary<'a>) -> Listing<'a> {
        Listing { glossary, helpers: Vec::new(), names: HashMap::new(), needed: Vec::new() }
    }

    /// One line for each rule, and then what is still to be said about the new helpers.
    pub fn lines(&mut self, rewrite: &Rewrite) -> Vec<String> {
        self.needed.extend(&rewrite.needed);
        let mut next_helper = self.helpers.len();
        let rules = principal_rules(rewrite);
        let mut lines: Vec<String> = rules.iter().map(|rule| self.statement(rule)).collect();
        for rule in &rewrite.for_solver {
            lines.push(self.statement(rule) + " % joined by the solver");
        }
        let heads = rules.into_iter().chain(&rewrite.for_solver).flat_map(|rule| rule.head.atoms());
        let defined: Vec<PredicateId> = heads.map(|atom| atom.predicate).collect();
        while let Some(&helper) = self.helpers.get(next_helper) {
            if !defined.contains(&helper) {
                lines.extend(self.introduction(helper));
            }
            next_helper += 1;
        }
        lines
    }

    /// The helper's rules, or the size of its table if it has none.
    fn introduction(&mut self, helper: PredicateId) -> Vec<String> {
        let rules = self.glossary.definitions(helper);
        if !rules.is_empty() {
            return rules.iter().map(|rule| self.statement(rule)).collect();
        }
        let table = &self.glossary.store[helper];
        let rows = if table.len() == 1 { "row" } else { "rows" };
        vec![format!("% {}/{} is a table of {} {rows}", self.names[&helper], table.arity(), table.len())]
    }

    fn predicate(&mut self, predicate: PredicateId) -> String {
        if let Some(signature) = self.glossary.store[predicate].signature {
            let sign = if signature.negative { "-" } else { "" };
            return format!("{sign}{}", self.glossary.symbols.text(signature.name));
        }
        let name = self.names.entry(predicate).or_insert_with(|| {
            self.helpers.push(predicate);
            let stem = if self.needed.contains(&predicate) { "_needed" } else { "_aux" };
            format!("{stem}{}", self.helpers.len())
        });
        name.clone()
    }
}

/// Those that only list values are left out: the solver sees nothing of them.
fn principal_rules(rewrite: &Rewrite) -> Vec<&Rule> {
    let rules = rewrite.nodes.iter().filter_map(|node| match node {
        Node::Rule(rule) => Some(rule),
        Node::Aggregate(_) => None,
    });
    rules.filter(|rule| !rule.head.is_silent()).collect()
}
