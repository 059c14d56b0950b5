//! How many values each variable of a rule has, and how many tuples each positive literal.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::Workbench;
use crate::ir::{Literal, Rule, Var, VarSet, bind_all};
use crate::symbol::Symbol;

/// For a variable that only intervals and calls with unknown limits bind.
const UNKNOWN_SIZE: f64 = 10.0;

#[derive(Default)]
pub(super) struct Domains {
    /// Counts the union of a variable's values over the positive literals that hold it.
    pub sizes: BTreeMap<Var, f64>,
    /// The variables and the number of tuples of each positive literal, in the order written.
    pub tables: Vec<(VarSet, f64)>,
}

impl Domains {
    pub fn measure(rule: &Rule, bench: &mut Workbench<'_>) -> Domains {
        let mut values: BTreeMap<Var, HashSet<Symbol>> = BTreeMap::new();
        let mut domains = Domains::default();
        for literal in rule
            .body
            .iter()
            .filter(|literal| literal.as_positive().is_some() || matches!(literal, Literal::Range(..)))
        {
            let (variables, mut bound) = (literal.variables(), VarSet::default());
            bind_all([literal], &mut bound);
            if variables.is_subset(&bound) {
                let alone = std::slice::from_ref(literal);
                let (tuples, _) =
                    bench.values(alone, &variables.terms(), bench.side_budget(alone).max(1 << 22));
                for (column, variable) in variables.iter().enumerate() {
                    values
                        .entry(variable)
                        .or_default()
                        .extend((0..tuples.len()).map(|row| tuples.row(row)[column]));
                }
                domains.tables.push((variables, tuples.len().into()));
            } else if let Some(literal) = literal.as_atom() {
                domains.tables.push((variables, bench.store[literal.atom.predicate].len().into()));
            }
        }
        domains.sizes =
            values.into_iter().map(|(variable, values)| (variable, values.len() as f64)).collect();
        // What an equation binds is taken to be as large as the largest thing that it is made of.
        for variables in rule.body.iter().map(Literal::variables) {
            let largest = variables
                .iter()
                .filter_map(|variable| domains.sizes.get(&variable).copied())
                .reduce(f64::max);
            if let Some(largest) = largest {
                variables.iter().for_each(|variable| _ = domains.sizes.entry(variable).or_insert(largest));
            }
        }
        domains
    }

    pub fn size(&self, variable: Var) -> f64 {
        self.sizes.get(&variable).copied().unwrap_or(UNKNOWN_SIZE)
    }

    /// The number of ways to give values to all these variables.
    pub fn combinations(&self, variables: &VarSet) -> f64 {
        variables.iter().map(|variable| self.size(variable)).product()
    }
}
