//! The default choice for a large rule that nothing splits: ground it as it is, or leave its join to the solver.

use super::piece::Joiner;
use super::thresholds::{
    DECOUPLING_A_CONSTRAINT, DECOUPLING_A_RULE, DECOUPLING_UNFORCED, LAZY_CONSTRAINT, LAZY_RULE, Margin,
    SAMPLING_ERROR,
};
use super::verdict::{Situation, Verdict};
use super::{Method, Workbench, decouple, estimate, lazy};
use crate::analysis::{Aspects, may_be_forced};
use crate::ir::{Literal, Rule, Sign};

pub(super) const NO_REWRITE: &str = "no rewrite makes it much smaller";
const ADDS_DISJUNCTIONS: &str = "decoupling adds disjunctions, which readers of this format may not expect";

/// `estimates` starts with that for standard grounding. The rule's facts must have been set aside.
pub(super) fn decide(
    rule: &Rule,
    rough_size: f64,
    mut estimates: Vec<(Method, f64)>,
    situation: &Situation<'_>,
    bench: &mut Workbench<'_>,
) -> Verdict {
    let can_be_lazy = situation.has_solver && lazy::obstacle(rule, situation, bench).is_none();
    let least_size = if can_be_lazy { LAZY_CONSTRAINT.size.min(LAZY_RULE.size) } else { DECOUPLING_UNFORCED };
    if rough_size * SAMPLING_ERROR < least_size {
        return Verdict { estimates, ..Verdict::standard(NO_REWRITE) };
    }
    let (joiner, margin) = match (can_be_lazy, rule.head.is_constraint()) {
        (true, true) => (Joiner::Propagator, LAZY_CONSTRAINT),
        (true, false) => (Joiner::Propagator, LAZY_RULE),
        (false, _) => (Joiner::Saturation, decoupling_margin(rule, situation, bench)),
    };
    if rough_size * SAMPLING_ERROR < margin.size {
        return Verdict { estimates, ..Verdict::standard(NO_REWRITE) };
    }
    let size = estimate::of_rule_precisely(rule, bench).max(situation.overrun.unwrap_or_default());
    let (method, adjective, smaller) = match joiner {
        Joiner::Propagator => (Method::Lazy, "lazy", lazy::size(rule, bench)),
        Joiner::Saturation => (Method::Decouple, "decoupled", decouple::size(rule, bench)),
    };
    estimates[0].1 = estimate::cost(size, &rule.body, bench);
    estimates.push((method, smaller));
    let gain = size.matches / smaller;
    let obstacle = match joiner {
        Joiner::Propagator => None,
        Joiner::Saturation if situation.stays_normal => Some(ADDS_DISJUNCTIONS),
        Joiner::Saturation if situation.has_solver && rule.is_recursive() => Aspects::ANSWER_COUNT.reason(),
        Joiner::Saturation => decouple::obstacle(rule, situation, bench),
    };
    let verdict = if size.matches < margin.size {
        Verdict::standard(
            "it cannot be split, and is small enough for the solver to do better with all its instances",
        )
    } else if gain < margin.gain {
        Verdict::standard(NO_REWRITE)
    } else if let Some(obstacle) = obstacle {
        Verdict::standard(obstacle)
    } else {
        let reason = format!("it is too dense to split, and {adjective} about {gain:.0} times smaller");
        Verdict::new(method, decouple::rewrite_undecided(rule, joiner, bench), reason)
    };
    Verdict { estimates, ..verdict }
}

/// Saturation is quick if the solver can satisfy the rule by leaving atoms false.
fn decoupling_margin(rule: &Rule, situation: &Situation<'_>, bench: &Workbench<'_>) -> Margin {
    let margin = if rule.head.is_constraint() { DECOUPLING_A_CONSTRAINT } else { DECOUPLING_A_RULE };
    let atoms = rule.body.iter().filter_map(Literal::as_atom).filter(|literal| !literal.silent);
    let positive: Vec<_> =
        atoms.filter(|literal| literal.sign != Sign::Not).map(|literal| literal.atom.predicate).collect();
    let is_guessed = positive.iter().any(|&predicate| !bench.store[predicate].has_only_facts());
    let is_free = is_guessed
        && !rule.is_recursive()
        && !may_be_forced(&positive, rule.origin, &situation.permissions.program().nodes, bench.store);
    if is_free { Margin { size: DECOUPLING_UNFORCED, ..margin } } else { margin }
}
