//! The list of all rewrites, with what each fails to keep.
//!
//! Every pass keeps what the answer sets show, and their costs. Beyond that it keeps only what is
//! listed here, so a new [aspect](Aspects) bars every pass until someone has shown it safe.

use super::Method;
use crate::analysis::{Aspects, Permissions};
use crate::ir::{Origin, PredicateId, Rule};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Pass {
    /// `demand`: drops a definition, or derives only its needed atoms.
    Restrict,
    /// `values`: puts the body of a predicate that carries a value in the place of its atoms.
    Unfold,
    /// `values`: turns comparisons into guards that are possible exactly where some value is.
    Guard,
    /// `values`: the same with guards that may seem possible, or certain, where the values would not.
    LooseGuard,
    /// `values`: turns the cost of a sum into costs of its elements.
    Minimize,
    /// `hybrid`: these three give a part of the body a helper predicate. They may respell comparisons first.
    Decompose,
    Count,
    Chain,
    /// `hybrid`: these leave the join of the body to the solver.
    Decouple,
    DecoupleRecursion,
    Lazy,
}

impl Pass {
    fn keeps(self) -> Aspects {
        use Aspects as A;
        // What any pass keeps that rewrites the body of one rule, and leaves its head alone.
        let in_place = A::ATOMS | A::RECURSION;
        let answers = A::ANSWER_COUNT | A::COST_TUPLES;
        match self {
            Pass::Restrict => answers | A::RECURSION | A::POSSIBLE_ATOMS | A::HEAD_RULES | A::UNSEEN_CYCLES,
            Pass::Unfold => answers | A::POSSIBLE_ATOMS | A::UNSEEN_CYCLES | A::SUPPORTED_MODELS,
            Pass::Guard => in_place | answers | A::POSSIBLE_ATOMS | A::SUPPORTED_MODELS,
            Pass::LooseGuard => in_place | answers | A::SUPPORTED_MODELS,
            Pass::Minimize => in_place | A::ANSWER_COUNT | A::POSSIBLE_ATOMS | A::SUPPORTED_MODELS,
            Pass::Decompose | Pass::Count | Pass::Chain => {
                in_place
                    | answers
                    | A::POSSIBLE_ATOMS
                    | A::THEORY_ATOMS
                    | A::UNSEEN_CYCLES
                    | A::SUPPORTED_MODELS
            }
            Pass::Decouple | Pass::Lazy => in_place | answers | A::POSSIBLE_ATOMS | A::THEORY_ATOMS,
            Pass::DecoupleRecursion => in_place | A::COST_TUPLES | A::POSSIBLE_ATOMS | A::THEORY_ATOMS,
        }
    }

    /// The pass that grounds the rule by this method. `None` for standard grounding.
    pub(super) fn of(method: Method, rule: &Rule) -> Option<Pass> {
        Some(match method {
            Method::Standard => return None,
            Method::Unfold => Pass::Unfold,
            Method::Guard => Pass::Guard,
            Method::Minimize => Pass::Minimize,
            Method::Decompose => Pass::Decompose,
            Method::Count => Pass::Count,
            Method::Chain => Pass::Chain,
            Method::Decouple if rule.is_recursive() => Pass::DecoupleRecursion,
            Method::Decouple => Pass::Decouple,
            Method::Lazy => Pass::Lazy,
        })
    }

    /// Why the pass must not touch this source rule, if it must not.
    pub(super) fn refusal(self, origin: Origin, permissions: &Permissions<'_>) -> Option<&'static str> {
        (permissions.needs_of_rule(origin) - self.keeps()).reason()
    }

    pub(super) fn may_rewrite(self, origin: Origin, permissions: &Permissions<'_>) -> bool {
        self.refusal(origin, permissions).is_none()
    }

    /// Whether it may leave out atoms of the predicate.
    pub(super) fn may_omit(self, predicate: PredicateId, permissions: &Permissions<'_>) -> bool {
        self.keeps().contains(permissions.needs_of_predicate(predicate))
    }
}
