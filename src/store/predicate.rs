//! The number of a predicate, which is the place of its table in the store.

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct PredicateId(u32);

impl PredicateId {
    pub fn new(index: usize) -> PredicateId {
        PredicateId(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}
