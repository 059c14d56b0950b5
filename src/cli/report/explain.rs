//! `--explain`: how each source rule was grounded, and why.

use std::collections::BTreeMap;

use asp_ground::{Decision, RuleReport};
use serde::Serialize;

use super::rule::{Cost, shorten};
use super::units;
use crate::arguments::Form;
use crate::console::Console;

/// Pools and rewrites can make thousands of decisions out of one rule. JSON has them all.
const MAX_DECISIONS: usize = 12;
/// Likewise for the rules of one rewrite.
const MAX_RULES: usize = 24;

pub fn explain(rules: &[RuleReport], form: Form, console: &Console) {
    for rule in rules {
        match form {
            Form::Text => console.print(&describe(rule)),
            Form::Json => console.print_json(&Explanation::from(rule)),
        }
    }
}

fn describe(rule: &RuleReport) -> String {
    let mut lines = vec![format!("{}: {}", rule.location, shorten(&rule.text))];
    if let Some(demand) = &rule.demand {
        lines.push(format!("  {}: {}", demand.effect, demand.reason));
        lines.extend(list(&demand.rules));
    }
    lines.extend(rule.decisions.iter().take(MAX_DECISIONS).flat_map(describe_decision));
    if let Some(more @ 1..) = rule.decisions.len().checked_sub(MAX_DECISIONS) {
        lines.push(format!("  and {}", units::count_of(more as u64, "more decision")));
    }
    let (rules, facts) = (units::count_of(rule.ground_rules, "rule"), units::count_of(rule.facts, "fact"));
    lines.push(format!("  written: {rules}, {facts}"));
    lines.join("\n") + "\n\n"
}

fn describe_decision(decision: &Decision) -> impl Iterator<Item = String> {
    let Decision { subject, kind, variables, arity, bag_size, estimates, method, reason, .. } = decision;
    let variables = units::count_of(*variables as u64, "variable");
    let estimates: Vec<String> =
        estimates.iter().map(|(method, size)| format!("{method} {}", units::estimate(*size))).collect();
    let lines = [
        Some(format!("  {subject}: {kind}, {variables}, arity {arity}, bag size {bag_size}")),
        (!estimates.is_empty()).then(|| format!("    estimates: {}", estimates.join("; "))),
        Some(format!("    choice: {method}: {reason}")),
    ];
    lines.into_iter().flatten().chain(list(&decision.rules))
}

fn list(rules: &[String]) -> Vec<String> {
    let mut lines: Vec<String> = rules.iter().take(MAX_RULES).map(|rule| format!("      {rule}")).collect();
    if let Some(more @ 1..) = rules.len().checked_sub(MAX_RULES) {
        lines.push(format!("      % and {}", units::count_of(more as u64, "more rule")));
    }
    lines
}

#[derive(Serialize)]
struct Explanation<'a> {
    #[serde(flatten)]
    cost: Cost<'a>,
    methods: Vec<String>,
    decisions: Vec<DecisionJson<'a>>,
    demand: Option<DemandJson<'a>>,
}

#[derive(Serialize)]
struct DemandJson<'a> {
    effect: String,
    reason: &'a str,
    rules: &'a [String],
}

impl<'a> From<&'a RuleReport> for Explanation<'a> {
    fn from(rule: &'a RuleReport) -> Explanation<'a> {
        let mut methods: Vec<String> =
            rule.decisions.iter().map(|decision| decision.method.to_string()).collect();
        methods.sort();
        methods.dedup();
        let demand = rule.demand.as_ref().map(|demand| DemandJson {
            effect: demand.effect.to_string(),
            reason: &demand.reason,
            rules: &demand.rules,
        });
        Explanation {
            cost: rule.into(),
            methods,
            demand,
            decisions: rule.decisions.iter().map(Into::into).collect(),
        }
    }
}

#[derive(Serialize)]
struct DecisionJson<'a> {
    subject: String,
    kind: String,
    variables: usize,
    arity: usize,
    bag_size: usize,
    estimates: BTreeMap<String, f64>,
    method: String,
    reason: &'a str,
    rules: &'a [String],
}

impl<'a> From<&'a Decision> for DecisionJson<'a> {
    fn from(decision: &'a Decision) -> DecisionJson<'a> {
        DecisionJson {
            subject: decision.subject.to_string(),
            kind: decision.kind.to_string(),
            variables: decision.variables,
            arity: decision.arity,
            bag_size: decision.bag_size,
            estimates: decision.estimates.iter().map(|(method, size)| (method.to_string(), *size)).collect(),
            method: decision.method.to_string(),
            reason: &decision.reason,
            rules: &decision.rules,
        }
    }
}
