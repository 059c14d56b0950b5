//! `#include <incmode>.` without a solver: all steps up to `imax`, for the solver to take in turn.

use super::{Error, Grounder, Grounding, Options, Program, Statistics, with_large_stack};
use crate::diagnostic::{Report, Span};
use crate::output::{Ending, ExternalValue, Output};
use crate::symbol::Value;
use crate::watch::Watch;

/// What the mode adds to the program.
const QUERY: &str = "#external query(t).";

/// The parts of the step at `time`.
fn parts(time: &[Value; 1]) -> [(&'static str, &[Value]); 2] {
    [if time[0] == Value::Number(0) { ("base", &[]) } else { ("step", time) }, ("check", time)]
}

fn start(program: Program) -> Result<Grounder, Error> {
    let mut grounder = Grounder::new(program);
    grounder.add_to_part("check", &["t"], "<incmode>", QUERY)?;
    Ok(grounder)
}

fn step_count(grounder: &Grounder, place: Span) -> Result<i64, Error> {
    let number = |name| grounder.constant(name).and_then(|value| value.as_number());
    let most = number("imax").ok_or_else(|| {
        let report = Report::error(place, "`#include <incmode>.` needs a number `imax` here")
            .label("without a solver, nothing else tells when to stop")
            .help("pass `-c imax=10`, or run `ground-solve`, which solves between the steps");
        Error::of_input(vec![report], &grounder.program.input.sources)
    })?;
    // Without a solver the result of each step is unknown.
    let stops_at_once = grounder.constant("istop").and_then(|value| value.as_string()) == Some("UNKNOWN");
    Ok(if stops_at_once { most.min(number("imin").unwrap_or(0).max(1)) } else { most })
}

/// Finds the errors that the first two steps would report.
pub(super) fn check(program: &mut Program, place: Span) -> Result<(), Error> {
    // Facts have no errors, and may be many.
    let facts = std::mem::take(&mut program.input.facts);
    let rules = program.clone();
    program.input.facts = facts;
    let mut grounder = start(rules)?;
    for time in [0, 1] {
        with_large_stack(|| grounder.prepare(&parts(&[time.into()])))?;
    }
    step_count(&grounder, place).map(drop)
}

pub(super) fn ground(
    program: Program,
    place: Span,
    output: &mut Output<'_, '_>,
    options: &Options,
) -> Result<Grounding, Error> {
    let options = &options.clone().completes_step(true);
    let mut watch = Watch::new(&options.limits);
    let mut grounder = start(program).inspect_err(|_| output.spoil())?;
    let steps = grounder.attempt(output, |grounder, _| step_count(grounder, place))?;
    let (mut total, mut diagnostics) = (Statistics::default(), Vec::new());
    with_large_stack(|| {
        for time in 0..steps {
            let result =
                grounder.ground_parts(&parts(&[time.into()]), output, options, &watch, Ending::Pause);
            total.add(result.map_err(|error| error.after(&total, &diagnostics))?);
            watch.earlier_rules = total.ground_rules + total.facts;
            diagnostics.extend(grounder.take_diagnostics());

            let query = grounder.find(&Value::function("query", [time.into()])).and_then(|atom| atom.number);
            query.map(|query| grounder.assign_external(query, ExternalValue::True));
            if time + 1 < steps {
                grounder.conclude(output, Ending::Step)?;
                query.map(|query| grounder.assign_external(query, ExternalValue::Release));
            }
        }
        grounder.conclude(output, Ending::Program)
    })?;
    let mut grounding = grounder.into_grounding(total);
    grounding.diagnostics.splice(..0, diagnostics);
    Ok(grounding)
}
