//! Conditional literals in bodies and heads.

use super::evaluate::{Truth, UNDECIDED, Writer};
use super::recursive::Twins;
use crate::instantiate::elements::Elements;
use crate::ir::Clause::{Condition, Consequence};
use crate::store::{FACT, Lit};

/// Each condition implies its consequence. None is refuted outright.
pub(super) fn conjunction(elements: &Elements, may_gain_conditions: bool, writer: &mut Writer<'_>) -> Truth {
    let is_at_stake =
        |&entry: &usize| elements.is_possible(entry, Condition) && !elements.is_certain(entry, Consequence);
    let mut at_stake = (0..elements.len()).filter(is_at_stake);
    if writer.is_foreseeing {
        return if may_gain_conditions || at_stake.next().is_some() { UNDECIDED } else { Some(FACT) };
    }
    let mut recursion: Option<(Lit, Twins<'_>)> = None;
    let mut implications = Vec::new();
    for entry in at_stake {
        let consequence = elements
            .is_possible(entry, Consequence)
            .then(|| elements.literal(entry, Consequence, writer.batch));
        let escape = if elements.is_certain(entry, Condition) {
            None
        } else if elements.is_recursive(entry, Condition) && elements.is_recursive(entry, Consequence) {
            let (_, twins) = recursion.get_or_insert_with(|| {
                let atom = writer.batch.new_atom();
                (atom, Twins::new(elements, atom))
            });
            Some(twins.falsity(entry, writer))
        } else {
            let condition = elements.literal(entry, Condition, writer.batch);
            Some(writer.not(condition))
        };
        implications.push(writer.or(&consequence.into_iter().chain(escape).collect::<Vec<_>>())?);
    }
    let Some((atom, _)) = recursion else { return Some(writer.and(implications)) };
    writer.batch.rule(atom, &implications);
    Some(atom)
}

/// Writes the head for `body`. An element that is more than one atom gets a helper atom, which holds
/// exactly if the condition and all its atoms do.
pub(super) fn disjunction(elements: &Elements, body: Lit, writer: &mut Writer<'_>) {
    let atoms = |entry| elements.conditions(entry, Consequence).flatten().copied();
    let entries = (0..elements.len()).filter(|&entry| elements.is_possible(entry, Condition));
    if entries.clone().any(|entry| elements.is_certain(entry, Condition) && atoms(entry).next().is_none()) {
        return;
    }
    let mut heads = Vec::new();
    for entry in entries {
        let condition =
            Some(elements.literal(entry, Condition, writer.batch)).filter(|&literal| literal != FACT);
        let atoms: Vec<Lit> = atoms(entry).collect();
        if let (None, &[only]) = (condition, &atoms[..]) {
            heads.push(only);
            continue;
        }
        let helper = writer.batch.define(&atoms.iter().copied().chain(condition).collect::<Vec<_>>());
        let applies: Vec<Lit> = [helper].into_iter().chain(condition).collect();
        atoms.iter().for_each(|&atom| writer.batch.rule(atom, &applies));
        if let Some(condition) = condition {
            writer.batch.constraint(&[helper, -condition]);
        }
        heads.push(helper);
    }
    writer.batch.disjunction(&heads, &[body][..usize::from(body != FACT)]);
}
