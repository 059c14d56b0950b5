//! What is written for each new atom of the user's, once all rules have had their turn.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::preserve::KeptFacts;
use crate::output::Stream;
use crate::store::{Archive, FACT, Growth};
use crate::symbol::Signature;
use crate::watch::{Halt, Watch};

/// Looking at the clock takes about as long as a few dozen rows.
const ROWS_PER_CHECK: u32 = 4096;

/// `:- p(X), -p(X).` where one of the two is new.
pub(super) fn forbid_contradictions(
    growth: &[Growth],
    archive: &Archive,
    stream: &mut Stream<'_>,
) -> Result<(), Halt> {
    let has_opposite = |(signature, _): &&Growth| archive.get(signature.negated()).is_some();
    let first_new: HashMap<Signature, u32> =
        growth.iter().filter(has_opposite).map(|(signature, rows)| (*signature, rows.start)).collect();
    for (signature, rows) in growth {
        let Some((table, opposites)) = archive.get(*signature).zip(archive.get(signature.negated())) else {
            continue;
        };
        // A pair of two new atoms is left to the negative one.
        let end = match first_new.get(&signature.negated()) {
            Some(&0) if !signature.negative => continue,
            Some(&row) if !signature.negative => row,
            _ => u32::MAX,
        };
        for row in rows.clone() {
            if let Some(opposite) = opposites.find(table.row(row)).filter(|&opposite| opposite < end) {
                let pair = [table.literal(row), opposites.literal(opposite)];
                let open: SmallVec<[_; 2]> = pair.into_iter().filter(|&atom| atom != FACT).collect();
                stream.batch.constraint(&open);
                stream.flush_if_full()?;
            }
        }
    }
    Ok(())
}

/// `shown` is `None` for all predicates.
pub(super) fn show_atoms(
    growth: &[Growth],
    shown: Option<&[Signature]>,
    archive: &Archive,
    kept_facts: &KeptFacts,
    stream: &mut Stream<'_>,
    watch: &Watch<'_>,
) -> Result<(), Halt> {
    let shown: Option<HashSet<&Signature>> = shown.map(|shown| shown.iter().collect());
    for (signature, rows) in growth {
        let is_shown = shown.as_ref().is_none_or(|shown| shown.contains(signature));
        let Some(table) = archive.get(*signature).filter(|_| is_shown) else { continue };
        for row in rows.clone() {
            let literal = match table.literal(row) {
                FACT if kept_facts.places.in_outputs() => {
                    kept_facts.number(*signature, table.row(row)).unwrap_or(FACT)
                }
                literal => literal,
            };
            stream.batch.show_atom(literal, *signature, table.row(row));
            stream.flush_if_full()?;
            if row % ROWS_PER_CHECK == ROWS_PER_CHECK - 1 {
                watch.check_time()?;
            }
        }
    }
    Ok(())
}
