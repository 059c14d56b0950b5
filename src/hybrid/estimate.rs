//! Sizes from seeded samples of the live joins.

use super::thresholds::{COST_OF_A_FACT, LARGE_SAMPLE, MAX_COUNTING_WORK, SAMPLE, STEPS_PER_RULE};
use super::{Workbench, is_stratified};
use crate::ir::{Literal, Rule, Term, VarSet, variables_of};
use crate::join::{Estimate, Sampler};
use crate::symbol::Symbol;

pub(super) fn of_rule(rule: &Rule, bench: &mut Workbench<'_>) -> Estimate {
    of_body(&rule.body, &rule.head.variables().terms(), bench)
}

pub(super) fn of_rule_precisely(rule: &Rule, bench: &mut Workbench<'_>) -> Estimate {
    sampled(&rule.body, &rule.head.variables().terms(), LARGE_SAMPLE, bench)
}

pub(super) fn of_body(body: &[Literal], outputs: &[Term], bench: &mut Workbench<'_>) -> Estimate {
    sampled(body, outputs, SAMPLE, bench)
}

fn sampled(body: &[Literal], outputs: &[Term], size: (u32, u32), bench: &mut Workbench<'_>) -> Estimate {
    let plan = bench.plan(body, outputs, &VarSet::default());
    Sampler::new().estimate(&plan, bench.context(), &[], size, |_, _| {})
}

/// Matches and the work to find them, as one number of ground rules.
pub(super) fn cost(estimate: Estimate, body: &[Literal], bench: &Workbench<'_>) -> f64 {
    let per_match = if is_stratified(body, bench.store) { COST_OF_A_FACT } else { 1.0 };
    per_match * estimate.matches + estimate.work / STEPS_PER_RULE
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
