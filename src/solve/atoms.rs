//! The map between our atom numbers and clingo's. clingo gets an atom when something first needs it.

use super::Result;
use super::clingo::{Backend, Literal, Weighted};
use crate::WeightedLiteral;

const UNSEEN: Literal = Literal(0);
/// The solver has it in clauses, and the backend not at all.
const COMPLETED: Literal = Literal(-1);

/// One of our atoms, and clingo's for it.
pub(super) type Pair = (i32, Literal);

#[derive(Default)]
pub(super) struct AtomMap {
    theirs: Vec<Literal>,
    /// Our completed atoms that the backend has needed after all, each with a choice that stands for it.
    revived: Vec<Pair>,
    /// By clingo's number, our atom of the same name, or zero.
    ours: Vec<i32>,
}

impl AtomMap {
    /// The memory that this many atoms may need at once.
    pub fn bytes_for(atoms: usize) -> usize {
        2 * atoms * (size_of::<Literal>() + size_of::<i32>())
    }

    /// clingo's atom for ours, if it has one yet.
    #[inline]
    pub fn get(&self, atom: i32) -> Option<Literal> {
        self.theirs.get(atom as usize).copied().filter(|theirs| theirs.0 > 0)
    }

    /// Our atom for a named one of clingo's.
    pub fn ours(&self, literal: Literal) -> Option<i32> {
        self.ours.get(literal.0.unsigned_abs() as usize).copied().filter(|&atom| atom != 0)
    }

    pub fn set(&mut self, atom: i32, theirs: Literal) {
        if self.theirs.len() <= atom as usize {
            self.theirs.resize(atom as usize + 1, UNSEEN);
        }
        self.theirs[atom as usize] = theirs;
    }

    /// Lets [`AtomMap::ours`] find it.
    pub fn remember_name(&mut self, atom: i32, named: Literal) {
        self.ours.resize(self.ours.len().max(named.0 as usize + 1), 0);
        self.ours[named.0 as usize] = atom;
    }

    pub fn mark_as_completed(&mut self, atom: i32) {
        self.set(atom, COMPLETED);
    }

    /// Clauses must make the two of each pair equal.
    pub fn take_revived(&mut self) -> Vec<Pair> {
        std::mem::take(&mut self.revived)
    }

    /// Ties our atom to one that clingo has made for a symbol. A symbol cannot be put on an older
    /// atom, so if rules have used one, the named atom follows it.
    pub fn name(&mut self, atom: i32, named: Literal, backend: &Backend) -> Result<()> {
        match self.get(atom) {
            Some(older) if older != named => backend.rule(&[named], &[older]),
            _ => self.introduce(atom, named, backend),
        }
    }

    fn introduce(&mut self, atom: i32, theirs: Literal, backend: &Backend) -> Result<()> {
        if self.theirs.get(atom as usize) == Some(&COMPLETED) {
            backend.choice(&[theirs], &[])?;
            self.revived.push((atom, theirs));
        }
        self.set(atom, theirs);
        Ok(())
    }

    #[inline]
    pub fn literal(&mut self, literal: i32, backend: &Backend) -> Result<Literal> {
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

    pub fn literals(&mut self, literals: &[i32], backend: &Backend) -> Result<Vec<Literal>> {
        literals.iter().map(|&literal| self.literal(literal, backend)).collect()
    }

    pub fn weighted(
        &mut self,
        pairs: &[WeightedLiteral],
        backend: &Backend,
    ) -> Result<Vec<Weighted<Literal>>> {
        pairs.iter().map(|&[literal, weight]| Ok(Weighted(self.literal(literal, backend)?, weight))).collect()
    }
}
