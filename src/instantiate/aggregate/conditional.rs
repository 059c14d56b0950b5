//! Conditional literals in bodies and heads.

use smallvec::SmallVec;

use super::recursive::Twins;
use super::writer::{Stop, Truth, UNDECIDED, Writer};
use crate::instantiate::elements::Elements;
use crate::ir::Clause::{Condition, Consequence};
use crate::store::{FACT, Lit};

/// Each condition implies its consequence. None is refuted outright.
pub(super) fn conjunction(elements: &Elements, writer: &mut Writer<'_>) -> Result<Truth, Stop> {
    let is_at_stake =
        |&entry: &usize| elements.is_possible(entry, Condition) && !elements.is_certain(entry, Consequence);
    let mut at_stake = (0..elements.len()).filter(is_at_stake);
    if writer.is_foreseeing() {
        return Ok(if at_stake.next().is_some() { UNDECIDED } else { Some(FACT) });
    }
    let mut recursion: Option<(Lit, Twins<'_>)> = None;
    let mut implications = Vec::new();
    for entry in at_stake {
        let mut ways = SmallVec::<[Lit; 2]>::new();
        if elements.is_possible(entry, Consequence) {
            ways.push(writer.entry(elements, entry, Consequence)?);
        }
        if elements.is_certain(entry, Condition) {
            // The consequence is the only way.
        } else if elements.is_recursive(entry, Condition) && elements.is_recursive(entry, Consequence) {
            let (_, twins) = recursion.get_or_insert_with(|| {
                let atom = writer.batch.new_atom();
                (atom, Twins::new(elements, atom))
            });
            ways.push(twins.falsity(entry, writer)?);
        } else {
            let condition = writer.entry(elements, entry, Condition)?;
            ways.push(writer.not(condition));
        }
        let Some(implication) = writer.or(&ways)? else { return Ok(None) };
        implications.push(implication);
        writer.pace()?;
    }
    // With arithmetic, as in `p(X/2) : d(X)`, different entries have the same consequence.
    implications.sort_unstable();
    implications.dedup();
    let Some((atom, _)) = recursion else { return Ok(Some(writer.and(implications))) };
    writer.batch.rule(atom, &implications);
    Ok(Some(atom))
}

/// Writes the head for `body`. An element that is more than one atom gets a helper atom, which holds
/// exactly if the condition and all its atoms do.
pub(super) fn disjunction(elements: &Elements, body: Lit, writer: &mut Writer<'_>) -> Result<(), Stop> {
    let atoms = |entry| elements.conditions(entry, Consequence).flatten().copied();
    let entries = (0..elements.len()).filter(|&entry| elements.is_possible(entry, Condition));
    if entries.clone().any(|entry| elements.is_certain(entry, Condition) && atoms(entry).next().is_none()) {
        return Ok(());
    }
    let mut heads = Vec::new();
    for entry in entries {
        let condition = Some(writer.entry(elements, entry, Condition)?).filter(|&literal| literal != FACT);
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
        writer.pace()?;
    }
    writer.batch.disjunction(&heads, &[body][..usize::from(body != FACT)]);
    Ok(())
}
