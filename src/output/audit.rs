//! Reads the rules on their way out, whichever part of the engine wrote them.
//!
//! A run in one shot without theory atoms in bodies has no questions, and skips this.

use super::definitions::Definitions;
use crate::diagnostic::Span;
use crate::packed::Record;
use crate::store::Lit;

#[derive(Default)]
pub(crate) struct Audit {
    pub definitions: Option<Definitions>,
    /// By atom number, whether a body or a condition holds the atom.
    uses: Option<Vec<bool>>,
    /// The uses of earlier atoms are of no interest.
    first_tracked: Lit,
    /// The source rule at work.
    pub(super) place: Option<Span>,
}

impl Audit {
    pub fn new(definitions: Option<Definitions>) -> Audit {
        Audit { definitions, ..Audit::default() }
    }

    #[inline]
    pub(super) fn is_on(&self) -> bool {
        self.definitions.is_some() || self.uses.is_some()
    }

    /// Lets [`Audit::is_used`] answer for the atoms from this one on.
    pub fn track_uses(&mut self, first_atom: Lit) {
        (self.uses, self.first_tracked) = (Some(Vec::new()), first_atom);
    }

    pub fn note_use(&mut self, literal: Lit) {
        if let (Some(uses), Ok(offset)) =
            (&mut self.uses, usize::try_from(literal.abs() - self.first_tracked))
        {
            uses.resize(uses.len().max(offset + 1), false);
            uses[offset] = true;
        }
    }

    pub fn is_used(&self, atom: Lit) -> bool {
        let offset = (atom - self.first_tracked) as usize;
        self.uses.as_ref().is_some_and(|uses| uses.get(offset) == Some(&true))
    }

    pub(super) fn has_failed(&self) -> bool {
        self.definitions.as_ref().is_some_and(|definitions| definitions.redefinition.is_some())
    }

    pub(super) fn read<'a>(&mut self, records: impl Iterator<Item = Record<'a>>) {
        let tracks_uses = self.uses.is_some();
        for record in records {
            match record {
                Record::Constraint(body) if tracks_uses => {
                    body.iter().for_each(|&literal| self.note_use(literal));
                }
                Record::Rule(rule) => {
                    if let Some(definitions) = &mut self.definitions {
                        rule.heads().iter().for_each(|&atom| definitions.define(atom, self.place));
                    }
                    if tracks_uses {
                        rule.literals().for_each(|literal| self.note_use(literal));
                    }
                }
                _ => {}
            }
        }
    }
}
