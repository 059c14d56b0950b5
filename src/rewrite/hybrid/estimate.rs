//! Sizes from seeded samples of the live joins, and from counts where samples mislead.

use super::thresholds::{
    COST_OF_A_FACT, FREE_COUNTING_WORK, LARGE_SAMPLE, MAX_COUNTING_WORK, OVERRUN, REST_OF_AN_OVERRUN, SAMPLE,
    STEPS_PER_RULE, WORTH_REWRITING,
};
use super::{Workbench, tree};
use crate::ir::{Literal, Rule, Term, VarSet, variables_of};
use crate::join::{Estimate, Sampler};
use crate::rewrite::shape::{is_long, is_stratified};
use crate::store::Store;
use crate::symbol::Symbol;

pub(super) fn of_rule(rule: &Rule, bench: &mut Workbench<'_>) -> Estimate {
    let size = of_body(&rule.body, &rule.head.variables().terms(), bench);
    if is_long(rule) { at_least_counted(size, rule, bench) } else { size }
}

pub(super) fn of_rule_precisely(rule: &Rule, bench: &mut Workbench<'_>) -> Estimate {
    let size = bench.sample(&rule.body, &rule.head.variables().terms(), LARGE_SAMPLE);
    if is_long(rule) { at_least_counted(size, rule, bench) } else { size }
}

/// For a join that has taken this much and is not over.
pub(super) fn after_overrun(spent: Estimate, rule: &Rule, bench: &mut Workbench<'_>) -> Estimate {
    let least =
        Estimate { matches: REST_OF_AN_OVERRUN * spent.matches, work: REST_OF_AN_OVERRUN * spent.work };
    let size = bench.sample(&rule.body, &rule.head.variables().terms(), LARGE_SAMPLE);
    at_least_counted(size.max(least), rule, bench)
}

/// Counting reads whole tables, so it may only take as long as the join is thought to.
fn at_least_counted(size: Estimate, rule: &Rule, bench: &mut Workbench<'_>) -> Estimate {
    let work_limit = size.work.max(FREE_COUNTING_WORK) as u64;
    let counted = tree::count(&rule.body, &rule.head.variables(), work_limit, bench);
    size.max(Estimate { matches: counted.unwrap_or(0.0), work: 0.0 })
}

pub(super) fn of_body(body: &[Literal], outputs: &[Term], bench: &mut Workbench<'_>) -> Estimate {
    bench.sample(body, outputs, SAMPLE)
}

/// Matches and the work to find them, as one number of ground rules.
pub(super) fn cost(estimate: Estimate, body: &[Literal], bench: &Workbench<'_>) -> f64 {
    cost_at(estimate, is_stratified(body, bench.store))
}

fn cost_at(estimate: Estimate, is_stratified: bool) -> f64 {
    let per_match = if is_stratified { COST_OF_A_FACT } else { 1.0 };
    per_match * estimate.matches + estimate.work / STEPS_PER_RULE
}

/// The cost up to which a join may run before its rule is decided again.
#[derive(Clone, Copy)]
pub(crate) struct Patience(f64);

impl Patience {
    pub(super) fn new(expected_cost: f64, overrun: Option<Estimate>) -> Patience {
        let spent = overrun.map_or(0.0, |spent| cost_at(spent, false));
        Patience(OVERRUN * expected_cost.max(spent).max(WORTH_REWRITING))
    }

    pub fn is_spent(self, spent: Estimate, body: &[Literal], store: &Store) -> bool {
        cost_at(spent, is_stratified(body, store)) > self.0
    }
}

/// Random matches of a body, with the values of all its variables.
pub(super) struct Sample {
    variables: VarSet,
    /// Each with the number of matches that it stands for.
    matches: Vec<(Vec<Symbol>, f64)>,
}

impl Sample {
    /// `None` if matches are too rare to find.
    pub fn draw(body: &[Literal], bench: &mut Workbench<'_>) -> Option<Sample> {
        let variables = variables_of(body);
        let plan = bench.plan(body, &variables.terms(), &VarSet::default());
        let mut matches = Vec::new();
        Sampler::new().estimate(
            &plan,
            bench.context(),
            &[],
            (SAMPLE.0 / 3, SAMPLE.1),
            |registers, weight| {
                matches
                    .push((plan.outputs.iter().map(|&output| registers[output as usize]).collect(), weight));
            },
        );
        (!matches.is_empty()).then_some(Sample { variables, matches })
    }

    /// By how much the number of matches falls if those that differ only in `hidden` count once.
    /// `holders` are the literals in which those variables occur.
    pub fn shrinkage(&self, holders: &[Literal], hidden: &VarSet, bench: &mut Workbench<'_>) -> f64 {
        let given = variables_of(holders).difference(hidden);
        let plan = bench.plan(holders, &hidden.terms(), &given);
        let (mut sampler, mut scratch, mut before, mut after) = (Sampler::new(), Vec::new(), 0.0, 0.0);
        for (values, weight) in &self.matches {
            let pairs = self.variables.iter().zip(values);
            let values: Vec<Symbol> =
                pairs.filter(|(variable, _)| given.contains(*variable)).map(|(_, &value)| value).collect();
            let counted =
                plan.run(bench.context(), &values, MAX_COUNTING_WORK, &mut scratch, &mut |_: &[Symbol]| true);
            let mut extensions = counted.matches.max(1) as f64;
            if counted.was_aborted {
                extensions = extensions
                    .max(sampler.estimate(&plan, bench.context(), &values, (8, 64), |_, _| {}).matches);
            }
            before += weight;
            after += weight / extensions;
        }
        before / after
    }
}
