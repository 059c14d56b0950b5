//! Reports as tuples.

use asp_ground::RuleReport;

/// The subject, the method, the reason and the estimates.
type Decision = (String, String, String, Vec<(String, f64)>);
/// The fields of `asp_ground.RuleReport`.
type Report = (String, String, f64, u64, u64, u64, Vec<String>, Vec<Decision>);

pub fn report(rule: RuleReport) -> Report {
    let decisions = rule.decisions.iter().map(|decision| {
        let estimates = decision.estimates.iter().map(|(method, size)| (method.to_string(), *size)).collect();
        (decision.subject.to_string(), decision.method.to_string(), decision.reason.to_string(), estimates)
    });
    let (location, seconds, decisions) =
        (rule.location.to_string(), rule.time.as_secs_f64(), decisions.collect());
    (location, rule.text, seconds, rule.matches, rule.ground_rules, rule.facts, rule.join_order, decisions)
}
