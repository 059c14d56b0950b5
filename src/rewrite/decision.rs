//! The vocabulary of the hybrid decision, as users choose it and read it.

use std::fmt;

use super::shape;
use crate::analysis::Elimination;
use crate::ir::{Pragma, Rule, SourceRule, variables_of};

/// How the grounding method of each rule is chosen. All strategies give the same answer sets.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[non_exhaustive]
pub enum Strategy {
    /// Chooses for the least time to a solution, from samples of the live tables.
    #[default]
    Auto,
    /// Rewrites nothing.
    Standard,
    /// The algorithm and the estimates of Beiser, Hecher and Woltran (2025).
    Paper,
    /// Decomposes every rule that can be.
    Decompose,
    /// Decouples every rule that can be.
    Decouple,
    /// Counts wherever a rule has symmetric copies.
    Count,
    /// Chains wherever a comparison links two parts of a body.
    Chain,
    /// Leaves every rule that can be to a [propagator](crate::lazy). Unless the backend
    /// [takes lazy constraints](crate::Backend::takes_lazy_constraints), it is `Auto` with an info.
    Lazy,
    /// Counts, chains or else decomposes every rule that can be, and restricts every definition of which
    /// [not all is needed](crate::Options::only_needed).
    Eager,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: &[Strategy] = &[
        Self::Auto,
        Self::Standard,
        Self::Paper,
        Self::Decompose,
        Self::Decouple,
        Self::Count,
        Self::Chain,
        Self::Lazy,
        Self::Eager,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Strategy::Auto => "auto",
            Strategy::Standard => "standard",
            Strategy::Paper => "paper",
            Strategy::Decompose => "decompose",
            Strategy::Decouple => "decouple",
            Strategy::Count => "count",
            Strategy::Chain => "chain",
            Strategy::Lazy => "lazy",
            Strategy::Eager => "eager",
        }
    }

    /// The strategy that has this name on the command line.
    pub fn from_name(name: &str) -> Option<Strategy> {
        Strategy::ALL.iter().copied().find(|strategy| strategy.name() == name)
    }

    /// The strategy for a rule, whose pragma overrides this one.
    pub(crate) fn for_rule(self, rule: &SourceRule) -> Strategy {
        let Some(pragma) = rule.pragma else { return self };
        match pragma {
            Pragma::Standard => Strategy::Standard,
            Pragma::Decompose => Strategy::Decompose,
            Pragma::Decouple => Strategy::Decouple,
            Pragma::Count => Strategy::Count,
            Pragma::Chain => Strategy::Chain,
            Pragma::Lazy => Strategy::Lazy,
        }
    }
}

/// A way to ground a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Method {
    /// One ground rule for each match of the body.
    Standard,
    /// Several smaller rules, joined by helper predicates.
    Decompose,
    /// Each literal is grounded alone, and the solver joins them.
    Decouple,
    /// Symmetric copies of a pattern become one count.
    Count,
    /// A comparison between two parts of the body becomes a chain over sorted values.
    Chain,
    /// The comparisons of an aggregate's value become its guards.
    Guard,
    /// A cost that is the value of a sum becomes a cost for each element.
    Minimize,
    /// The rule only carries the value of an aggregate, and those that read it take its body.
    Unfold,
    /// Each literal gets a table, and a [propagator](crate::lazy) joins them during the search.
    Lazy,
}

/// What a rule's body depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum RuleKind {
    /// Only on facts.
    Stratified,
    /// On guesses, and it has no head.
    Constraint,
    /// On guesses, but not positively on its own head.
    Tight,
    /// On guesses, and positively on its own head.
    Recursive,
}

/// Which part of a source rule a [`Decision`] is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Subject {
    /// The rule itself, one copy of its pools, or one element of its choice.
    Rule,
    /// The condition of an aggregate element or of a conditional literal.
    Condition,
    /// A rule that a rewrite has made.
    Helper,
}

macro_rules! display_in_lower_case {
    ($($name:ty),*) => {$(
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&format!("{self:?}").to_lowercase())
            }
        }
    )*};
}
display_in_lower_case!(Strategy, Method, RuleKind, Subject);

/// Why a rule was grounded the way it was.
#[derive(Clone, PartialEq, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// What was decided on.
    pub subject: Subject,
    /// What its body depends on.
    pub kind: RuleKind,
    /// How many variables it has.
    pub variables: usize,
    /// The most arguments of any of its atoms.
    pub arity: usize,
    /// The largest bag in a tree decomposition of its variable graph.
    pub bag_size: usize,
    /// The estimated size, in ground rules, under each method that was considered.
    pub estimates: Vec<(Method, f64)>,
    /// The method chosen.
    pub method: Method,
    /// The reason, in plain words.
    pub reason: String,
    /// The rules that have taken its place, in the input language. Helper predicates start with `_`, and
    /// a line that starts with `%` describes one that is a table. Empty if the rule was not rewritten,
    /// or only lists the instances of an aggregate.
    pub rules: Vec<String>,
}

impl Decision {
    /// For a rule that does without the value of an aggregate.
    pub(super) fn about_values(rule: &Rule, method: Method, reason: &str) -> Decision {
        let kind = match &rule.head {
            head if head.is_constraint() => RuleKind::Constraint,
            _ if rule.is_recursive() => RuleKind::Recursive,
            _ => RuleKind::Tight,
        };
        Decision {
            subject: Subject::Rule,
            kind,
            variables: variables_of(&rule.body).len(),
            arity: shape::largest_arity(rule),
            bag_size: Elimination::best(&shape::cliques(rule), &rule.head.variables(), |_| 2.0).bag_size,
            estimates: Vec::new(),
            method,
            reason: reason.into(),
            rules: Vec::new(),
        }
    }
}
