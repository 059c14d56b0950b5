//! The map from our atom numbers to clingo's. clingo gets an atom when something first needs it.

use asp_ground::WeightedLiteral;

use crate::clingo::{Backend, Result};

const UNSEEN: i32 = 0;
/// The solver has it in clauses, and the backend not at all.
const COMPLETED: i32 = -1;

#[derive(Default)]
pub struct AtomMap {
    theirs: Vec<i32>,
    /// Our completed atoms that the backend has needed after all, each with a choice that stands for it.
    revived: Vec<(i32, i32)>,
}

impl AtomMap {
    /// clingo's atom for ours, if it has one yet.
    pub fn get(&self, atom: i32) -> Option<i32> {
        self.theirs.get(atom as usize).copied().filter(|&theirs| theirs > UNSEEN)
    }

    pub fn set(&mut self, atom: i32, theirs: i32) {
        if self.theirs.len() <= atom as usize {
            self.theirs.resize(atom as usize + 1, UNSEEN);
        }
        self.theirs[atom as usize] = theirs;
    }

    pub fn mark_as_completed(&mut self, atom: i32) {
        self.set(atom, COMPLETED);
    }

    fn is_completed(&self, atom: i32) -> bool {
        self.theirs.get(atom as usize) == Some(&COMPLETED)
    }

    /// Clauses must make the two of each pair equal.
    pub fn take_revived(&mut self) -> Vec<(i32, i32)> {
        std::mem::take(&mut self.revived)
    }

    /// Ties our atom to one that clingo has made for a symbol. A symbol cannot be put on an older
    /// atom, so if rules have used one, the named atom follows it.
    pub fn name(&mut self, atom: i32, named: i32, backend: &Backend) -> Result<()> {
        match self.get(atom) {
            Some(older) if older != named => backend.rule(false, &[named], &[older])?,
            _ => self.introduce(atom, named, backend)?,
        }
        Ok(())
    }

    fn introduce(&mut self, atom: i32, theirs: i32, backend: &Backend) -> Result<()> {
        if self.is_completed(atom) {
            backend.rule(true, &[theirs], &[])?;
            self.revived.push((atom, theirs));
        }
        self.set(atom, theirs);
        Ok(())
    }

    #[inline]
    pub fn literal(&mut self, literal: i32, backend: &Backend) -> Result<i32> {
        let atom = match self.get(literal.abs()) {
            Some(atom) => atom,
            None => {
                let atom = backend.atom(None)?;
                self.introduce(literal.abs(), atom, backend)?;
                atom
            }
        };
        Ok(if literal < 0 { -atom } else { atom })
    }

    /// Replaces our literals by clingo's.
    #[inline]
    pub fn translate(&mut self, literals: &mut [i32], backend: &Backend) -> Result<()> {
        for literal in literals {
            *literal = self.literal(*literal, backend)?;
        }
        Ok(())
    }

    pub fn translate_weighted(&mut self, pairs: &mut [WeightedLiteral], backend: &Backend) -> Result<()> {
        for [literal, _] in pairs {
            *literal = self.literal(*literal, backend)?;
        }
        Ok(())
    }
}
