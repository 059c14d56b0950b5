//! The default decision, which aims at the time to a solution.
//!
//! It takes one step: the count, chain or bag that saves most, if that is enough. The rules that
//! come of it are decided afresh. When no such step is left, the rule is [`dense`].

use super::dense::NO_REWRITE;
use super::forced::NOTHING_TO_GAIN;
use super::piece::{Piece, Stage};
use super::spelling::RESPELT;
use super::thresholds::{HUGE, HUGE_REWRITE_GAIN, REWRITE_GAIN, WORTH_REWRITING, WORTH_SAMPLING};
use super::verdict::{Situation, Verdict};
use super::{Method, Workbench, dense, estimate, facts, long, steps};
use crate::ir::{Literal, Node, Rule, variables_of};
use crate::join::{Query, estimated_work};
use crate::rewrite::shape::{is_long, is_stratified};
use crate::symbol::Relation;

const SMALL: &str = "it is too small for a rewrite to matter";

pub(super) fn decide(rule: &Rule, situation: &Situation<'_>, bench: &mut Workbench<'_>) -> Verdict {
    if !is_wider_than_its_atoms(rule) {
        return Verdict::standard(NOTHING_TO_GAIN);
    }
    if situation.overrun.is_none() && !may_be_large(rule, bench) {
        return Verdict::standard(SMALL);
    }
    if let Some(refusal) = situation.refusal_of_helpers(rule) {
        return Verdict::standard(refusal);
    }
    if situation.overrun.is_none() && long::is_quicker_than_deciding(rule, bench) {
        return Verdict::standard("its join is shorter than the tables that a decision would read");
    }
    if let Some(verdict) = long::decompose_facts(rule, bench) {
        return verdict;
    }
    let size = match situation.overrun {
        Some(spent) => estimate::after_overrun(spent, rule, bench),
        None => estimate::of_rule(rule, bench),
    };
    let cost = estimate::cost(size, &rule.body, bench);
    let mut estimates = vec![(Method::Standard, cost)];
    if cost < WORTH_REWRITING {
        return Verdict { estimates, ..Verdict::standard(SMALL) };
    }
    if (is_long(rule) || situation.overrun.is_some())
        && let Some(verdict) = long::decompose_whole(rule, cost, bench)
    {
        return verdict;
    }

    let gain = if cost < HUGE { REWRITE_GAIN } else { HUGE_REWRITE_GAIN };
    let plainer = (cost >= HUGE).then(|| without_idle_inequalities(rule, bench)).flatten();
    let plain = plainer.as_ref().unwrap_or(rule);
    let steps = steps::proposals(plain, cost, bench);
    estimates.extend(steps.iter().map(|step| (step.method, step.cost)));
    if let Some(step) =
        steps.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).filter(|step| step.cost * gain <= cost)
    {
        let (gain, respelt) = ((cost / step.cost).max(2.0), if step.is_respelt { RESPELT } else { "" });
        let reason = format!("it is large, and this makes it about {gain:.0} times smaller{respelt}");
        return Verdict { estimates, ..Verdict::new(step.method, step.take(bench), reason) };
    }

    if is_stratified(&rule.body, bench.store) {
        return Verdict { estimates, ..Verdict::standard(NO_REWRITE) };
    }
    match facts::set_aside(rule, bench) {
        Some((settled, undecided)) => after_facts(settled, undecided, estimates, situation, bench),
        None => dense::decide(rule, size.matches, estimates, situation, bench),
    }
}

/// Only the heads that facts leave undecided count towards the size of the rule.
fn after_facts(
    settled: Piece,
    undecided: Rule,
    estimates: Vec<(Method, f64)>,
    situation: &Situation<'_>,
    bench: &mut Workbench<'_>,
) -> Verdict {
    let size = estimate::of_rule(&undecided, bench).matches;
    let mut verdict = dense::decide(&undecided, size, estimates, situation, bench);
    if verdict.method == Method::Standard {
        verdict.reason =
            "the heads that follow from facts go first, and no rewrite pays for the others".into();
        verdict.pieces.push(Piece::Node(Node::Rule(undecided), Stage::Settled));
    }
    verdict.pieces.insert(0, settled);
    verdict
}

/// A comparison may hold all variables: that is what a chain or a count takes apart.
fn is_wider_than_its_atoms(rule: &Rule) -> bool {
    let all = variables_of(&rule.body).len();
    let mut atoms = rule.body.iter().filter(|literal| literal.as_atom().is_some());
    rule.head.variables().len() < all && atoms.all(|literal| literal.variables().len() < all)
}

/// Two tests that cost next to nothing: the product of the tables, then the planner's guess.
fn may_be_large(rule: &Rule, bench: &mut Workbench<'_>) -> bool {
    let factor = |literal: &Literal| match literal {
        Literal::Range(..) => f64::INFINITY,
        _ => literal.as_positive().map_or(1.0, |literal| bench.store[literal.atom.predicate].len().into()),
    };
    let query = Query { body: &rule.body, outputs: rule.head.terms().collect(), ..Query::default() };
    rule.body.iter().map(factor).product::<f64>() >= WORTH_SAMPLING
        && (is_long(rule)
            || rule.body.iter().any(|literal| matches!(literal, Literal::Range(..)))
            || estimated_work(&query, bench.store, bench.symbols) >= WORTH_SAMPLING)
}

/// Drops each `X != Y` that the tables never let fail, since it ties parts together for nothing.
fn without_idle_inequalities(rule: &Rule, bench: &mut Workbench<'_>) -> Option<Rule> {
    if rule.is_recursive() {
        return None;
    }
    let mut body = rule.body.clone();
    for position in (0..body.len()).rev() {
        let Literal::Compare(Relation::NotEqual, sides) = &body[position] else { continue };
        if sides.iter().all(|side| side.as_variable().is_some()) {
            let mut counterexample = body.clone();
            counterexample[position] = Literal::Compare(Relation::Equal, sides.clone());
            let (found, outcome) = bench.values(&counterexample, &[], bench.side_budget(&body));
            if found.len() == 0 && !outcome.was_aborted {
                body.remove(position);
            }
        }
    }
    (body.len() < rule.body.len()).then(|| Rule::new(rule.head.clone(), body, rule.origin))
}
