//! Decides when a computed integer becomes a symbol.
//!
//! One past 31 bits would have to be interned, under a lock and for good. In
//!
//! ```text
//! due(E) :- start(S), delay(D), E = S+D, E\86400 = 0.
//! ```
//!
//! few sums reach the head. So arithmetic and comparisons work on loose numbers, a lookup only asks
//! whether the symbol exists, and it is made just before the first step that keeps it.

use crate::ir::Sign;
use crate::join::Register;
use crate::join::plan::{Action, Form, Plan, Source, Step, Target};

/// Gives each computed number the least form that its readers need.
pub(super) fn choose_forms(plan: &mut Plan) {
    let mut producers: Vec<Option<usize>> = vec![None; plan.registers.len()];
    let mut steps: Vec<Step> = Vec::with_capacity(plan.steps.len());
    // From here on, the steps so far only compute, so what one of them yields gets this far.
    let mut unfiltered_from = 0;
    for mut step in std::mem::take(&mut plan.steps) {
        each_symbol_read(&step.action, &plan.outputs, |register, form| {
            let Some(producer) = producers[register as usize] else { return };
            if form == Form::Found || producer >= unfiltered_from {
                let target = number_target(&mut steps[producer].action).expect("it is a producer");
                target.form = target.form.max(form);
            } else {
                steps.push(Step { action: Action::Intern(register), depends: 0 });
            }
            if form == Form::Interned {
                producers[register as usize] = None;
            }
        });
        if !matches!(step.action, Action::Unary { .. } | Action::Binary { .. } | Action::Build { .. }) {
            unfiltered_from = steps.len();
        }
        if let Some(target) = number_target(&mut step.action) {
            producers[target.register as usize] = Some(steps.len());
        }
        steps.push(step);
    }
    let loose = steps.iter_mut().filter_map(|step| number_target(&mut step.action));
    if let Some(last) = loose.filter(|target| target.form != Form::Interned).map(|t| t.register).max() {
        plan.make_room_for_loose_numbers(last);
    }
    plan.steps = steps;
}

fn number_target(action: &mut Action) -> Option<&mut Target> {
    match action {
        Action::Unary { target, .. } | Action::Binary { target, .. } | Action::Solve { target, .. } => {
            Some(target)
        }
        Action::Loop(repeat) => match &mut repeat.source {
            Source::Range { target, .. } | Source::Signs { target, .. } => Some(target),
            Source::Table(_) | Source::Shortest(_) | Source::Call { .. } => None,
        },
        _ => None,
    }
}

/// Visits the registers that the step cannot read as loose numbers.
fn each_symbol_read(action: &Action, outputs: &[Register], mut visit: impl FnMut(Register, Form)) {
    let mut read = |registers: &[Register], form| registers.iter().for_each(|&r| visit(r, form));
    match action {
        Action::Match => read(outputs, Form::Interned),
        Action::Probe(probe) if probe.sign == Sign::Positive || probe.slot.is_none() && !probe.open => {
            read(&probe.arguments, Form::Found)
        }
        Action::Probe(probe) => read(&probe.arguments, Form::Interned),
        Action::UnlessFact(_, arguments) => read(arguments, Form::Found),
        Action::Copy { source, .. } => read(&[*source], Form::Interned),
        Action::Build { parts, only_probes: true, .. } => read(parts, Form::Found),
        Action::Build { parts, .. } => read(parts, Form::Interned),
        // The term may have been built after the number was looked for.
        Action::Unpack { pattern, .. } => {
            pattern.checks.iter().for_each(|&(_, r)| read(&[r], Form::Interned))
        }
        Action::Loop(repeat) => {
            if let Source::Call { arguments, .. } = &repeat.source {
                read(arguments, Form::Interned);
            }
            for scan in repeat.source.scans() {
                scan.index.iter().for_each(|(_, keys)| read(keys, Form::Found));
                scan.pattern.checks.iter().for_each(|&(_, register)| read(&[register], Form::Found));
            }
        }
        Action::Test(..)
        | Action::Within(..)
        | Action::Unary { .. }
        | Action::Binary { .. }
        | Action::Solve { .. }
        | Action::Intern(_) => {}
    }
}
