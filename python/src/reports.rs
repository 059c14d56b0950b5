//! Messages and reports as tuples.

use asp_ground::{Category, Diagnostic, Location, RuleReport, Severity};

/// The name of a `clingo.MessageCode`, and the text.
type Message = (&'static str, String);
/// The subject, the method, the reason and the estimates.
type Decision = (String, String, String, Vec<(String, f64)>);
/// The fields of `asp_ground.RuleReport`.
type Report = (String, String, f64, u64, u64, u64, Vec<String>, Vec<Decision>);

pub fn messages(diagnostics: &[Diagnostic]) -> Vec<Message> {
    diagnostics.iter().map(message).collect()
}

fn message(diagnostic: &Diagnostic) -> Message {
    let code = match diagnostic.category {
        _ if diagnostic.severity == Severity::Error => "RuntimeError",
        Category::AtomUndefined => "AtomUndefined",
        Category::FileIncluded => "FileIncluded",
        Category::OperationUndefined => "OperationUndefined",
        Category::GlobalVariable => "GlobalVariable",
        _ => "Other",
    };
    let mut text = diagnostic.location.as_ref().map_or_else(|| "<cmd>".into(), range);
    text += &format!(": {}: {}\n", diagnostic.severity, diagnostic.message);
    text.extend(diagnostic.label.iter().map(|label| format!("  {label}\n")));
    text.extend(diagnostic.help.iter().map(|help| format!("  help: {help}\n")));
    (code, text)
}

/// As clingo writes it, since its clients parse that.
fn range(Location { file, line, column, end_line, end_column, .. }: &Location) -> String {
    let end = if line == end_line { end_column.to_string() } else { format!("{end_line}:{end_column}") };
    format!("{file}:{line}:{column}-{end}")
}

pub fn report(rule: RuleReport) -> Report {
    let decisions = rule.decisions.iter().map(|decision| {
        let estimates = decision.estimates.iter().map(|(method, size)| (method.to_string(), *size)).collect();
        (decision.subject.to_string(), decision.method.to_string(), decision.reason.to_string(), estimates)
    });
    let (location, seconds, decisions) =
        (rule.location.to_string(), rule.time.as_secs_f64(), decisions.collect());
    (location, rule.text, seconds, rule.matches, rule.ground_rules, rule.facts, rule.join_order, decisions)
}
