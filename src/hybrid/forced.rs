//! The strategies that use one method wherever it is sound, whatever the estimates say.

use super::domains::Domains;
use super::split::{Partition, Splitter, Summary};
use super::{Method, Piece, Situation, Stage, Verdict, Workbench, cliques, is_wider_than_its_literals};
use crate::analysis::Elimination;
use crate::ir::{Node, Rule};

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
    match super::decouple::obstacle(rule, situation.component, bench.store) {
        Some(obstacle) => Verdict::standard(obstacle),
        None => Verdict::new(Method::Decouple, super::decouple::rewrite(rule, bench), FORCED),
    }
}

pub(super) fn count(rule: &Rule, bench: &mut Workbench<'_>) -> Verdict {
    first_that_works(Method::Count, super::count::candidates(rule), rule, bench)
        .unwrap_or_else(|| Verdict::standard("the body has no symmetric copies of a pattern"))
}

pub(super) fn chain(rule: &Rule, bench: &mut Workbench<'_>) -> Verdict {
    first_that_works(Method::Chain, super::chain::candidates(rule), rule, bench)
        .unwrap_or_else(|| Verdict::standard("no comparison links two separate parts of the body"))
}

fn first_that_works(
    method: Method,
    candidates: Vec<(Partition, Summary)>,
    rule: &Rule,
    bench: &mut Workbench<'_>,
) -> Option<Verdict> {
    let mut splitter = Splitter::new(rule);
    let (split, summary) = candidates
        .into_iter()
        .find_map(|(partition, summary)| Some((splitter.split(&partition, bench)?, summary)))?;
    let (mut pieces, remainder) = split.summarize(summary, rule, Stage::Settled, bench);
    pieces.push(Piece::Node(Node::Rule(remainder), Stage::Derived));
    Some(Verdict::new(method, pieces, FORCED))
}
