//! Conditional literals in bodies and heads.

use smallvec::SmallVec;

use super::recursive::Implications;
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
    let mut implications = Vec::new();
    for entry in at_stake {
        let is_possible = elements.is_possible(entry, Consequence);
        let consequence = is_possible.then(|| writer.entry(elements, entry, Consequence)).transpose()?;
        let is_implied = |condition: &[Lit]| consequence.is_some_and(|literal| condition.contains(&literal));
        if elements.is_certain(entry, Condition) {
            let Some(consequence) = consequence else { return Ok(None) };
            implications.push(consequence);
        } else if elements.conditions(entry, Condition).all(is_implied) {
            continue;
        } else if let Some(consequence) = consequence
            && elements.is_recursive(entry, Condition)
            && elements.is_recursive(entry, Consequence)
        {
            implications.push(Implications::new(elements, consequence).of_entry(entry, writer)?);
        } else {
            let condition = writer.entry(elements, entry, Condition)?;
            let ways: SmallVec<[Lit; 2]> = consequence.into_iter().chain([writer.not(condition)]).collect();
            implications.extend(writer.or(&ways)?);
        }
        writer.pace()?;
    }
    // With arithmetic, as in `p(X/2) : d(X)`, different entries have the same consequence.
    implications.sort_unstable();
    implications.dedup();
    Ok(Some(writer.and(implications)))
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
