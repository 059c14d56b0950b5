//! A planner that grows its horizon until there is a plan. Each step is grounded once.
//!
//! The arguments are the solver's command, `clasp` by default.

use std::error::Error;
use std::fs::File;
use std::path::Path;
use std::process::Command;

use asp_ground::{ExternalValue, Format, Grounder, Options, Program, Value, Writer};

const LONGEST_PLAN: i32 = 20;

fn main() -> Result<(), Box<dyn Error>> {
    let mut program = Program::new();
    program.add_source("jugs.lp", include_str!("jugs.lp"))?;
    let (mut grounder, options) = (Grounder::new(program), Options::new());

    let steps = tempfile::NamedTempFile::new()?;
    let mut file = File::create(&steps)?;
    let mut writer = Writer::new(Format::Aspif, &mut file);
    grounder.ground(&[("base", &[])], &mut writer, &options)?;
    for horizon in 1..=LONGEST_PLAN {
        let time = [Value::from(horizon)];
        grounder.ground(&[("step", &time), ("check", &time)], &mut writer, &options)?;
        let query = grounder.find(&Value::function("query", time)).and_then(|atom| atom.number);
        let query = query.ok_or("the encoding has no query")?;
        grounder.assign_external(query, ExternalValue::True);
        grounder.end_step(&mut writer)?;
        if let Some(plan) = solve(steps.path())? {
            println!("{horizon} steps: {plan}");
            return Ok(());
        }
        grounder.assign_external(query, ExternalValue::Release);
    }
    Err("there is no plan".into())
}

/// The answer of the last step. clasp reads ahead, so it cannot be fed step by step through a pipe;
/// a solver in the same process would be a `Backend`.
fn solve(steps: &Path) -> Result<Option<String>, Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let solver = arguments.next().unwrap_or_else(|| "clasp".into());
    let output = Command::new(&solver).args(arguments).arg("--verbose=0").arg(steps).output();
    let output =
        String::from_utf8(output.map_err(|error| format!("cannot start {solver}: {error}"))?.stdout)?;
    Ok(output.lines().find(|line| line.starts_with("do(")).map(String::from))
}
