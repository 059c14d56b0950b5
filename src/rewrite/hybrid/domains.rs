//! How many values each variable of a rule has, and how many tuples each positive literal.

use std::collections::BTreeMap;

use super::Workbench;
use crate::ir::{Atom, Literal, Rule, Var, VarSet, bind_all, is_safe};
use crate::store::TupleSet;
use crate::symbol::Relation;

/// For a variable that only intervals and calls with unknown limits bind.
const UNKNOWN_SIZE: f64 = 10.0;

/// In the order found, so that nothing depends on hashing.
type Values = BTreeMap<Var, TupleSet>;

#[derive(Default)]
pub(super) struct Domains {
    /// Counts the union of a variable's values over the positive literals that hold it.
    pub sizes: BTreeMap<Var, f64>,
    /// The variables and the number of tuples of each positive literal, in the order written.
    pub tables: Vec<(VarSet, f64)>,
}

impl Domains {
    pub fn measure(rule: &Rule, bench: &mut Workbench<'_>) -> Domains {
        let mut values = Values::new();
        let mut domains = Domains::default();
        for literal in rule
            .body
            .iter()
            .filter(|literal| literal.as_positive().is_some() || matches!(literal, Literal::Range(..)))
        {
            let variables = literal.variables();
            if is_safe([literal]) {
                let alone = std::slice::from_ref(literal);
                let (tuples, _) =
                    bench.values(alone, &variables.terms(), bench.side_budget(alone).max(1 << 22));
                for (column, variable) in variables.iter().enumerate() {
                    let own = values.entry(variable).or_insert_with(|| TupleSet::new(1));
                    (0..tuples.len()).for_each(|row| _ = own.insert(&tuples.row(row)[column..=column]));
                }
                domains.tables.push((variables, tuples.len().into()));
            } else if let Some(literal) = literal.as_atom() {
                domains.tables.push((variables, bench.store[literal.atom.predicate].len().into()));
            }
        }
        domains.sizes = values.iter().map(|(&variable, values)| (variable, values.len() as f64)).collect();
        let equations =
            rule.body.iter().filter(|literal| matches!(literal, Literal::Compare(Relation::Equal, _)));
        let mut equations: Vec<&Literal> = equations.collect();
        while let Some((next, (variable, inputs))) = (equations.iter().enumerate())
            .find_map(|(position, equation)| Some((position, computes_one_variable(equation, &values)?)))
        {
            let equation = equations.remove(next);
            let results =
                results_of(equation, variable, &inputs, &values, bench.side_budget(&rule.body), bench);
            domains.sizes.insert(variable, results.len().into());
            values.insert(variable, results);
        }
        // Any other is taken to be as large as the largest thing that it is made of.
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

/// The one variable of the equation that has no values yet, and the others, if the equation binds it.
fn computes_one_variable(equation: &Literal, values: &Values) -> Option<(Var, VarSet)> {
    let inputs: VarSet =
        equation.variables().iter().filter(|variable| values.contains_key(variable)).collect();
    let mut bound = inputs.clone();
    bind_all([equation], &mut bound);
    let variable = bound.difference(&inputs).iter().next()?;
    (equation.variables().len() == inputs.len() + 1).then_some((variable, inputs))
}

/// For all combinations of the inputs, as a literal that is grounded alone sees them. Only some, past the work limit.
fn results_of(
    equation: &Literal,
    variable: Var,
    inputs: &VarSet,
    values: &Values,
    work_limit: u64,
    bench: &mut Workbench<'_>,
) -> TupleSet {
    let mut body = vec![equation.clone()];
    for input in inputs.iter() {
        let (own, mut copy) = (&values[&input], TupleSet::new(1));
        (0..own.len()).for_each(|row| _ = copy.insert(own.row(row)));
        let atom = Atom {
            predicate: bench.store.add_facts(copy),
            arguments: vec![input.into()],
            span: Default::default(),
        };
        body.push(Literal::positive(atom));
    }
    bench.values(&body, &[variable.into()], work_limit).0
}
