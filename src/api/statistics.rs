//! What a grounding has cost, in all and rule by rule.

use std::time::Duration;

use crate::diagnostic::{Location, Sources};
use crate::hybrid::Decision;
use crate::instantiate::RuleAccount;
use crate::ir::SourceRule;

/// The totals of one grounding.
#[derive(Clone, Default, Debug)]
#[non_exhaustive]
pub struct Statistics {
    /// Reading and parsing the sources.
    pub parse_time: Duration,
    /// Checking the rules, rewriting them to the core language, and ordering them.
    pub analysis_time: Duration,
    /// Instantiating the rules and writing the result.
    pub grounding_time: Duration,
    /// The rules that the solver gets.
    pub ground_rules: u64,
    /// The atoms that are true in every answer set, and need no rule.
    pub facts: u64,
    /// The atoms that the solver gets.
    pub atoms: u64,
    /// The matches of all joins.
    pub matches: u64,
    /// The memory that the tables and terms take.
    pub memory_bytes: usize,
    /// One for each source rule, in the order written, if [`Options::profile`](crate::Options::profile)
    /// or [`Options::explain`](crate::Options::explain) was set.
    pub rules: Vec<RuleReport>,
}

/// How one source rule was grounded, together with all rules made from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleReport {
    /// Where it stands.
    pub location: Location,
    /// The rule as written.
    pub text: String,
    /// The time spent on it.
    pub time: Duration,
    /// The matches of its joins.
    pub matches: u64,
    /// The ground rules written for it.
    pub ground_rules: u64,
    /// The facts that it was the first to derive.
    pub facts: u64,
    /// The atoms of its costliest join, in the order read. A helper atom shows as `(helper)`.
    pub join_order: Vec<String>,
    /// In the order taken. Empty without [`Options::explain`](crate::Options::explain), or if the
    /// body never had a chance to hold.
    pub decisions: Vec<Decision>,
}

impl RuleReport {
    pub(super) fn new(rule: &SourceRule, account: RuleAccount, sources: &Sources) -> RuleReport {
        let RuleAccount { time, matches, rules, facts, decisions, join_order, .. } = account;
        RuleReport {
            location: sources.locate(rule.span),
            text: sources.snippet(rule.span).to_owned(),
            time,
            matches,
            ground_rules: rules,
            facts,
            join_order: join_order
                .iter()
                .map(|atom| atom.map_or("(helper)", |span| sources.snippet(span)).to_owned())
                .collect(),
            decisions,
        }
    }
}
