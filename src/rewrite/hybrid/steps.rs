//! What one count, chain or bag would save, from samples of the live tables.

use super::estimate::{self, Sample};
use super::piece::{Piece, Stage};
use super::spelling;
use super::split::{Partition, Split, Splitter, Summary};
use super::thresholds::{CHAIN_RULES_PER_VALUE, DEMAND_FACTOR, MAX_CANDIDATES};
use super::{Method, Workbench, chain, count, decompose};
use crate::ir::{Literal, Node, Rule, VarSet, variables_of};
use crate::rewrite::shape::cliques;
use crate::rewrite::terms::Numbers;

/// One step on the rule as it is written, or on each of the cases that it falls into.
pub(super) struct Proposal {
    pub method: Method,
    pub cost: f64,
    pub is_respelt: bool,
    cases: Vec<(Rule, Option<Step>)>,
}

struct Step {
    method: Method,
    cost: f64,
    split: Split,
    summary: Option<Summary>,
}

/// The cheapest proposal of each method, for a rule of this cost.
pub(super) fn proposals(rule: &Rule, cost: f64, bench: &mut Workbench<'_>) -> Vec<Proposal> {
    let numbers = Numbers::of_rule(rule, bench);
    let as_written = |step: Step| Proposal {
        method: step.method,
        cost: step.cost,
        is_respelt: false,
        cases: vec![(rule.clone(), Some(step))],
    };
    let mut all: Vec<Proposal> =
        best_steps(rule, cost, &numbers, bench).into_iter().map(as_written).collect();
    if let Some(respelt) = spelling::cases(rule, &numbers).and_then(|cases| by_cases(cases, &numbers, bench))
    {
        match all.iter_mut().find(|rival| rival.method == respelt.method) {
            Some(rival) if respelt.cost < rival.cost => *rival = respelt,
            Some(_) => {}
            None => all.push(respelt),
        }
    }
    all
}

/// It goes by the name of its first step. `None` if no case has a step that saves anything.
fn by_cases(rules: Vec<Rule>, numbers: &Numbers<'_>, bench: &mut Workbench<'_>) -> Option<Proposal> {
    let (mut cases, mut total) = (Vec::new(), 0.0);
    for rule in rules {
        let cost = estimate::cost(estimate::of_rule(&rule, bench), &rule.body, bench);
        let steps = best_steps(&rule, cost, numbers, bench).into_iter();
        let step = steps.min_by(|a, b| a.cost.total_cmp(&b.cost)).filter(|step| step.cost < cost);
        total += step.as_ref().map_or(cost, |step| step.cost);
        cases.push((rule, step));
    }
    let method = cases.iter().find_map(|(_, step)| step.as_ref())?.method;
    Some(Proposal { method, cost: total, is_respelt: true, cases })
}

impl Proposal {
    pub fn take(self, bench: &mut Workbench<'_>) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (rule, step) in self.cases {
            let (defining, remainder) = match step {
                Some(Step { split, summary: Some(summary), .. }) => {
                    split.summarize(summary, &rule, Stage::Derived, bench)
                }
                Some(Step { split, .. }) => decompose::extract(split, &rule, Stage::Derived, bench),
                None => (Vec::new(), rule),
            };
            pieces.extend(defining);
            pieces.push(Piece::Node(Node::Rule(remainder), Stage::Derived));
        }
        pieces
    }
}

/// The cheapest step of each method.
fn best_steps(rule: &Rule, cost: f64, numbers: &Numbers<'_>, bench: &mut Workbench<'_>) -> Vec<Step> {
    let (cliques, head) = (cliques(rule), rule.head.variables());
    let mut bags: Vec<Partition> = Vec::new();
    for variable in variables_of(&rule.body).difference(&head).iter() {
        bags.extend(decompose::bag_of(variable, &cliques, &head).filter(|bag| !bags.contains(bag)));
    }
    let summarized = |candidates: Vec<(Partition, Summary)>| {
        candidates.into_iter().map(|(p, summary)| (p, Some(summary))).collect()
    };
    let methods: [(Method, Vec<_>); 3] = [
        (Method::Count, summarized(count::candidates(rule))),
        (Method::Decompose, bags.into_iter().map(|bag| (bag, None)).collect()),
        (Method::Chain, summarized(chain::candidates(rule, numbers))),
    ];
    let (mut splitter, mut sample) = (Splitter::new(rule), None);
    let mut best = Vec::new();
    for (method, mut candidates) in methods {
        candidates.sort_by_key(|(partition, _)| partition.keys.len());
        let steps = candidates.into_iter().take(MAX_CANDIDATES).filter_map(|(partition, summary)| {
            let split = splitter.split(&partition, bench)?;
            let sample = sample.get_or_insert_with(|| Sample::draw(&rule.body, bench)).as_ref();
            let cost = cost_after(method, &partition, &split, rule, (cost, sample), bench)?;
            Some(Step { method, cost, split, summary })
        });
        best.extend(steps.min_by(|a, b| a.cost.total_cmp(&b.cost)));
    }
    best
}

/// The cost of the part, plus that of the rule once the part's own variables no longer multiply it.
fn cost_after(
    method: Method,
    partition: &Partition,
    split: &Split,
    rule: &Rule,
    (cost, sample): (f64, Option<&Sample>),
    bench: &mut Workbench<'_>,
) -> Option<f64> {
    let part = split.guarded_part();
    let outputs = if method == Method::Decompose { split.keys.clone() } else { variables_of(&part) };
    let part_size = estimate::of_body(&part, &outputs.terms(), bench);
    let part_cost = estimate::cost(part_size, &part, bench);

    let holders: Vec<Literal> =
        partition.inside.iter().chain(&partition.dropped).map(|&p| rule.body[p].silenced()).collect();
    let visible = variables_of(&split.rest).union(&split.keys).union(&rule.head.variables());
    let hidden: VarSet = variables_of(&holders).difference(&visible);
    let shrinkage = match sample {
        Some(sample) => sample.shrinkage(&holders, &hidden, bench),
        // The cost is all in dead ends. The part alone still tells how often each is walked.
        None if method == Method::Decompose => {
            Sample::draw(&part, bench)?.shrinkage(&holders, &hidden, bench)
        }
        None => return None,
    };
    Some(match method {
        Method::Decompose => part_cost + cost / shrinkage,
        Method::Chain => CHAIN_RULES_PER_VALUE * part_cost + DEMAND_FACTOR * cost / shrinkage,
        _ => part_cost + DEMAND_FACTOR * cost / shrinkage,
    })
}
