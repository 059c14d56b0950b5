//! What a grounding has cost, in all and rule by rule.

use std::time::Duration;

use crate::diagnostic::{Location, Sources};
use crate::instantiate::RuleAccount;
use crate::ir::SourceRule;
use crate::rewrite::Decision;
use crate::rewrite::Demand;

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
    /// The work of all joins, about one step for each row or number that they tried. Unlike the time, it is
    /// the same on every machine.
    pub join_steps: u64,
    /// The memory that the tables and terms take.
    pub memory_bytes: usize,
    /// One for each source rule, in the order written, if [`Options::profile`](crate::Options::profile)
    /// or [`Options::explain`](crate::Options::explain) was set.
    pub rules: Vec<RuleReport>,
}

impl Statistics {
    /// Adds the costs of a later step. The instances of a part share one report for each rule.
    pub(super) fn add(&mut self, step: Statistics) {
        self.parse_time += step.parse_time;
        self.analysis_time += step.analysis_time;
        self.grounding_time += step.grounding_time;
        self.ground_rules += step.ground_rules;
        self.facts += step.facts;
        self.matches += step.matches;
        self.join_steps += step.join_steps;
        (self.atoms, self.memory_bytes) = (step.atoms, step.memory_bytes);
        // A step lists its rules in the order of the step before it.
        let mut next = 0;
        for report in step.rules {
            let mut positions = (next..self.rules.len()).chain(0..next);
            match positions.find(|&position| self.rules[position].location == report.location) {
                Some(position) => {
                    self.rules[position].add(report);
                    next = position + 1;
                }
                None => self.rules.push(report),
            }
        }
    }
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
    /// Set if the rule was dropped or restricted, with [`Options::explain`](crate::Options::explain).
    pub demand: Option<Demand>,
}

impl RuleReport {
    /// The decisions and the join order are those of the latest step in which the rule matched.
    fn add(&mut self, later: RuleReport) {
        self.time += later.time;
        self.matches += later.matches;
        self.ground_rules += later.ground_rules;
        self.facts += later.facts;
        if later.matches > 0 || !later.decisions.is_empty() {
            (self.join_order, self.decisions) = (later.join_order, later.decisions);
        }
    }

    pub(super) fn new(rule: &SourceRule, account: RuleAccount, sources: &Sources) -> RuleReport {
        let RuleAccount { time, matches, rules, facts, decisions, demand, join_order, .. } = account;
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
            demand,
        }
    }
}
