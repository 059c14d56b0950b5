//! The strategies that use one method wherever it is sound, whatever the estimates say.

use super::domains::Domains;
use super::piece::{Joiner, Piece, Stage};
use super::spelling;
use super::split::{Partition, Splitter, Summary};
use super::verdict::{Situation, Verdict};
use super::{Method, Workbench};
use crate::analysis::Elimination;
use crate::ir::{Node, Rule};
use crate::rewrite::shape::{cliques, is_wider_than_its_literals};
use crate::rewrite::terms::Numbers;

const FORCED: &str = "this method was asked for";
pub(super) const NOTHING_TO_GAIN: &str =
    "one literal or the head holds all variables, so no rewrite is smaller";

pub(super) fn decompose(rule: &Rule, bench: &mut Workbench<'_>) -> Verdict {
    if !is_wider_than_its_literals(rule) {
        return Verdict::standard(NOTHING_TO_GAIN);
    }
    let domains = Domains::measure(rule, bench);
    let elimination =
        Elimination::best(&cliques(rule), &rule.head.variables(), |variable| domains.size(variable));
    match super::decompose::along(&elimination.order, rule, Stage::Settled, bench) {
        Some(pieces) => Verdict::new(Method::Decompose, pieces, FORCED),
        None => Verdict::standard("no part of the body can stand alone with fewer variables"),
    }
}

pub(super) fn decouple(rule: &Rule, situation: &Situation<'_>, bench: &mut Workbench<'_>) -> Verdict {
    if !is_wider_than_its_literals(rule) {
        return Verdict::standard(NOTHING_TO_GAIN);
    }
    match super::decouple::obstacle(rule, situation, bench) {
        Some(obstacle) => Verdict::standard(obstacle),
        None => {
            Verdict::new(Method::Decouple, super::decouple::rewrite(rule, Joiner::Saturation, bench), FORCED)
        }
    }
}

pub(super) fn lazy(rule: &Rule, situation: &Situation<'_>, bench: &mut Workbench<'_>) -> Verdict {
    if !is_wider_than_its_literals(rule) {
        return Verdict::standard(NOTHING_TO_GAIN);
    }
    match super::lazy::obstacle(rule, situation, bench) {
        Some(obstacle) => Verdict::standard(obstacle),
        None => Verdict::new(Method::Lazy, super::decouple::rewrite(rule, Joiner::Propagator, bench), FORCED),
    }
}

pub(super) fn count(rule: &Rule, bench: &mut Workbench<'_>) -> Verdict {
    summarize_some_spelling(Method::Count, |rule, _| super::count::candidates(rule), rule, bench)
        .unwrap_or_else(|| Verdict::standard("the body has no symmetric copies of a pattern"))
}

pub(super) fn chain(rule: &Rule, bench: &mut Workbench<'_>) -> Verdict {
    summarize_some_spelling(Method::Chain, super::chain::candidates, rule, bench)
        .unwrap_or_else(|| Verdict::standard("no comparison links two separate parts of the body"))
}

/// Counts and chains go first, since a bag may tear apart what they look for.
pub(super) fn eager(rule: &Rule, bench: &mut Workbench<'_>) -> Verdict {
    for method in [count, chain] {
        let verdict = method(rule, bench);
        if verdict.method != Method::Standard {
            return verdict;
        }
    }
    decompose(rule, bench)
}

/// Lists the ways in which a method applies.
type Candidates = fn(&Rule, &Numbers<'_>) -> Vec<(Partition, Summary)>;

/// Applies the method to the cases that the rule falls into, or else to the rule as it is written.
fn summarize_some_spelling(
    method: Method,
    candidates: Candidates,
    rule: &Rule,
    bench: &mut Workbench<'_>,
) -> Option<Verdict> {
    let numbers = Numbers::of_rule(rule, bench);
    let mut summarized = |rule: &Rule| first_that_works(candidates(rule, &numbers), rule, bench);
    let cases = spelling::cases(rule, &numbers).unwrap_or_default();
    let rewritten: Vec<Option<Vec<Piece>>> = cases.iter().map(&mut summarized).collect();
    if rewritten.iter().all(Option::is_none) {
        return Some(Verdict::new(method, summarized(rule)?, FORCED));
    }
    let as_it_is = |case| vec![Piece::Node(Node::Rule(case), Stage::Settled)];
    let pieces =
        rewritten.into_iter().zip(cases).flat_map(|(pieces, case)| pieces.unwrap_or_else(|| as_it_is(case)));
    Some(Verdict::new(method, pieces.collect(), format!("{FORCED}{}", spelling::RESPELT)))
}

fn first_that_works(
    candidates: Vec<(Partition, Summary)>,
    rule: &Rule,
    bench: &mut Workbench<'_>,
) -> Option<Vec<Piece>> {
    let mut splitter = Splitter::new(rule);
    let (split, summary) = candidates
        .into_iter()
        .find_map(|(partition, summary)| Some((splitter.split(&partition, bench)?, summary)))?;
    let (mut pieces, remainder) = split.summarize(summary, rule, Stage::Settled, bench);
    pieces.push(Piece::Node(Node::Rule(remainder), Stage::Derived));
    Some(pieces)
}
