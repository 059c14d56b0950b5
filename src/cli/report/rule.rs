//! How a source rule appears in a report.

use asp_ground::{Location, RuleReport};
use serde::Serialize;

use crate::console::Place;

/// A rule's text is cut after this many characters.
const RULE_WIDTH: usize = 100;

/// The JSON form of what a source rule has cost.
#[derive(Serialize)]
pub(super) struct Cost<'a> {
    location: Place<'a>,
    rule: &'a str,
    seconds: f64,
    matches: u64,
    ground_rules: u64,
    facts: u64,
    join_order: &'a [String],
}

impl<'a> From<&'a RuleReport> for Cost<'a> {
    fn from(rule: &'a RuleReport) -> Cost<'a> {
        Cost {
            location: Place::from(&rule.location),
            rule: &rule.text,
            seconds: rule.time.as_secs_f64(),
            matches: rule.matches,
            ground_rules: rule.ground_rules,
            facts: rule.facts,
            join_order: &rule.join_order,
        }
    }
}

/// As much of a rule as stands on its first line, shortened.
pub fn first_line(rule: &Location) -> String {
    let length = if rule.end_line == rule.line { rule.end_column - rule.column } else { usize::MAX };
    let text = rule.source_line().chars().skip(rule.column - 1).take(length.min(2 * RULE_WIDTH));
    shorten(&text.collect::<String>())
}

/// Source text on one line of bounded length.
pub(super) fn shorten(text: &str) -> String {
    let mut characters = text.split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
    let start: String = characters.by_ref().take(RULE_WIDTH).collect();
    if characters.next().is_some() { start + "..." } else { start }
}
