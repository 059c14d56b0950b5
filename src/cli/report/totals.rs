//! `--stats`: the time of each phase, and the size of the result.

use asp_ground::Statistics;
use serde_json::{Value, json};

use super::units;
use crate::arguments::Form;
use crate::console::Console;
use crate::watchdog;

pub fn totals(statistics: &Statistics, console: &Console) {
    let peak_bytes = watchdog::peak_bytes();
    match console.form {
        Form::Text => console.print(&table(statistics, peak_bytes)),
        Form::Json => console.print_json(&object(statistics, peak_bytes)),
    }
}

fn table(statistics: &Statistics, peak_bytes: Option<usize>) -> String {
    let rows = [
        ("parsing", units::time(statistics.parse_time)),
        ("analysis", units::time(statistics.analysis_time)),
        ("grounding", units::time(statistics.grounding_time)),
        ("matches", units::count(statistics.matches)),
        ("rules", units::count(statistics.ground_rules)),
        ("facts", units::count(statistics.facts)),
        ("atoms", units::count(statistics.atoms)),
        ("tables", units::bytes(statistics.memory_bytes)),
    ];
    let peak = peak_bytes.map(|bytes| ("peak memory", units::bytes(bytes)));
    rows.into_iter().chain(peak).map(|(name, value)| format!("{name:<12}{value:>14}\n")).collect()
}

fn object(statistics: &Statistics, peak_bytes: Option<usize>) -> Value {
    json!({ "stats": {
        "parse_seconds": statistics.parse_time.as_secs_f64(),
        "analysis_seconds": statistics.analysis_time.as_secs_f64(),
        "grounding_seconds": statistics.grounding_time.as_secs_f64(),
        "matches": statistics.matches,
        "ground_rules": statistics.ground_rules,
        "facts": statistics.facts,
        "atoms": statistics.atoms,
        "table_bytes": statistics.memory_bytes,
        "peak_bytes": peak_bytes,
    }})
}
