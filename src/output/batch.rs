//! A piece of the ground program that is being written, and the numbering of its helper atoms.

use std::ops::{Deref, DerefMut};

use crate::packed::GroundProgram;
use crate::store::Lit;

/// Workers number their helper atoms from here, until [`Batch::renumber`] gives them real numbers.
const FIRST_LOCAL_ATOM: Lit = 1 << 30;

/// It has the appenders of the [`GroundProgram`] in it.
#[derive(Clone)]
pub(crate) struct Batch {
    pub(super) program: GroundProgram,
    pub(super) next_atom: Lit,
}

impl Default for Batch {
    fn default() -> Batch {
        Batch { program: GroundProgram::default(), next_atom: FIRST_LOCAL_ATOM }
    }
}

impl Deref for Batch {
    type Target = GroundProgram;

    #[inline]
    fn deref(&self) -> &GroundProgram {
        &self.program
    }
}

impl DerefMut for Batch {
    #[inline]
    fn deref_mut(&mut self) -> &mut GroundProgram {
        &mut self.program
    }
}

impl Batch {
    /// The first batch of a program, whose atoms have their final numbers.
    pub fn first() -> Batch {
        Batch { next_atom: 1, ..Batch::default() }
    }

    #[inline]
    pub fn new_atom(&mut self) -> Lit {
        self.next_atom += 1;
        self.next_atom - 1
    }

    /// The number that [`Batch::new_atom`] returns next.
    pub fn peek_atom(&self) -> Lit {
        self.next_atom
    }

    /// A new atom that holds exactly if the body does.
    pub fn define(&mut self, body: &[Lit]) -> Lit {
        let atom = self.new_atom();
        self.rule(atom, body);
        atom
    }

    /// Moves the local atoms to the numbers from `first` on, and returns the function that does so.
    pub(super) fn renumber(&mut self, first: Lit) -> impl Fn(Lit) -> Lit + use<> {
        let renumbered = move |literal: Lit| match literal.abs() - FIRST_LOCAL_ATOM {
            ..0 => literal,
            local => literal.signum() * (first + local),
        };
        if self.local_atoms() > 0 {
            self.program.map_literals(renumbered);
        }
        renumbered
    }

    pub(super) fn local_atoms(&self) -> Lit {
        self.next_atom - FIRST_LOCAL_ATOM
    }
}
