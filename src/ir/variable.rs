//! Variables, which are told apart by their numbers and keep their names through all rewrites.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::symbol::Name;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Var {
    /// Unique within a rule.
    pub number: u32,
    /// What the user called it, or [`Name::EMPTY`]. Only explanations read it.
    pub name: Name,
}

impl Var {
    pub const fn new(number: u32) -> Var {
        Var { number, name: Name::EMPTY }
    }

    /// A namesake that is apart from all variables below the offset.
    pub const fn shifted(self, offset: u32) -> Var {
        Var { number: self.number + offset, ..self }
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        self.number == other.number
    }
}

impl Eq for Var {}

impl PartialOrd for Var {
    fn partial_cmp(&self, other: &Var) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Var {
    fn cmp(&self, other: &Var) -> Ordering {
        self.number.cmp(&other.number)
    }
}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}
