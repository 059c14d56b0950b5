//! `--profile`: the source rules that cost most.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use asp_ground::{RuleReport, Statistics};
use serde_json::json;

use super::rule::{Cost, shorten};
use super::units;
use crate::arguments::Form;
use crate::console::Console;

/// The table has this many leaders by each of time, matches and ground size.
const LEADERS: usize = 10;

pub fn profile(statistics: &Statistics, console: &Console) {
    let mut rules: Vec<&RuleReport> = statistics.rules.iter().collect();
    rules.sort_by_key(|rule| Reverse(rule.time));
    match console.form {
        Form::Text => console.print(&table(&rules, statistics)),
        Form::Json => {
            console.print_json(&json!({ "profile": rules.into_iter().map(Cost::from).collect::<Vec<_>>() }));
        }
    }
}

fn table(rules: &[&RuleReport], statistics: &Statistics) -> String {
    let leaders = leaders(rules);
    let mut lines = vec![row(["time", "share", "matches", "rules", "facts"], "source rule")];
    for rule in leaders.iter().map(|&position| rules[position]) {
        let share = format!("{:.0}%", 100.0 * rule.time.div_duration_f64(statistics.grounding_time));
        let [matches, written, facts] = [rule.matches, rule.ground_rules, rule.facts].map(units::count);
        lines.push(row(
            [&units::time(rule.time), &share, &matches, &written, &facts],
            &rule.location.to_string(),
        ));
        lines.push(format!("    {}", shorten(&rule.text)));
        if rule.join_order.len() > 1 {
            lines.push(format!("    join order: {}", shorten(&rule.join_order.join(", "))));
        }
    }
    if let more @ 1.. = rules.len() - leaders.len() {
        lines.push(format!("and {}", units::count_of(more as u64, "cheaper rule")));
    }
    lines.join("\n") + "\n\n"
}

fn row([time, share, matches, rules, facts]: [&str; 5], place: &str) -> String {
    format!("{time:>9} {share:>5} {matches:>14} {rules:>12} {facts:>12}  {place}")
}

/// The positions of the rules that lead by some measure. A rule that is quick to ground may
/// still be what slows the solver down.
fn leaders(rules: &[&RuleReport]) -> BTreeSet<usize> {
    let measures: [fn(&RuleReport) -> u128; 3] = [
        |rule| rule.time.as_nanos(),
        |rule| rule.matches.into(),
        |rule| (rule.ground_rules + rule.facts).into(),
    ];
    let leaders_by = |measure: fn(&RuleReport) -> u128| {
        let mut positions: Vec<usize> = (0..rules.len()).collect();
        positions.sort_by_key(|&position| Reverse(measure(rules[position])));
        positions.into_iter().take(LEADERS)
    };
    measures.into_iter().flat_map(leaders_by).collect()
}
