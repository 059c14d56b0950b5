//! Sends rules and directives through clingo's backend.

use crate::atoms::AtomMap;
use crate::clingo::{self, Backend};
use crate::failure::Result;
use crate::pulse::Pulse;
use crate::recording::{Directive, Rule, Rules};

pub fn send_rules(rules: Rules, atoms: &mut AtomMap, backend: &Backend, pulse: &Pulse) -> Result<()> {
    for mut chunk in rules.chunks {
        chunk.rules().try_for_each(|rule| send_rule(rule, atoms, backend))?;
        pulse.check()?;
    }
    Ok(())
}

pub fn send_rule(rule: Rule<'_>, atoms: &mut AtomMap, backend: &Backend) -> clingo::Result<()> {
    let is_choice = matches!(rule, Rule::Choice { .. });
    match rule {
        Rule::Plain { head, body } | Rule::Choice { head, body } => {
            atoms.translate(head, backend)?;
            atoms.translate(body, backend)?;
            backend.rule(is_choice, head, body)
        }
        Rule::Weight { head, bound, body } => {
            atoms.translate_weighted(body, backend)?;
            backend.weight_rule(&[atoms.literal(head, backend)?], bound, body)
        }
    }
}

pub fn send_directive(directive: Directive, atoms: &mut AtomMap, backend: &Backend) -> clingo::Result<()> {
    match directive {
        Directive::Minimize { priority, mut literals } => {
            atoms.translate_weighted(&mut literals, backend)?;
            backend.minimize(priority, &literals)
        }
        Directive::Project { atoms: mut projected } => {
            atoms.translate(&mut projected, backend)?;
            backend.project(&projected)
        }
        Directive::Heuristic { atom, modifier, bias, priority, mut condition } => {
            atoms.translate(&mut condition, backend)?;
            let atom = atoms.literal(atom, backend)?;
            backend.heuristic(atom, modifier as i32, bias, priority.unsigned_abs(), &condition)
        }
        Directive::Edge { from, to, mut condition } => {
            atoms.translate(&mut condition, backend)?;
            backend.edge(from, to, &condition)
        }
    }
}
