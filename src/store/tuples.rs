//! A set of tuples of one length, numbered in the order of their arrival.

use super::grid::Grid;
use super::row_hash::RowHash;
use crate::symbol::{Symbol, hash_symbols};

/// Smaller hash tables stay in the cache anyway.
const MIN_GRID_ROWS: u32 = 600;

#[derive(Clone, Default)]
pub(crate) struct TupleSet {
    arity: usize,
    len: u32,
    cells: Vec<Symbol>,
    /// Empty while there is a grid.
    hashed: RowHash,
    grid: Option<Box<Grid>>,
}

/// Runs `$body` with `$tuple` as an array where it is short, so that loops over it unroll.
macro_rules! with_fixed_length {
    ($tuple:ident => $body:expr) => {
        with_fixed_length!($tuple => $body; [a] [a b] [a b c] [a b c d] [a b c d e])
    };
    ($tuple:ident => $body:expr; $([$($cell:ident)*])*) => {
        match *$tuple {
            $([$($cell),*] => {
                let $tuple = &[$($cell),*];
                $body
            })*
            _ => $body,
        }
    };
}

#[inline(always)]
fn hash(tuple: &[Symbol]) -> u64 {
    hash_symbols(0, tuple.iter().copied())
}

impl TupleSet {
    pub fn new(arity: usize) -> TupleSet {
        TupleSet { arity, ..TupleSet::default() }
    }

    pub fn arity(&self) -> usize {
        self.arity
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[Symbol] {
        &self.cells[row as usize * self.arity..][..self.arity]
    }

    #[inline]
    pub fn find(&self, tuple: &[Symbol]) -> Option<u32> {
        with_fixed_length!(tuple => self.find_inlined(tuple))
    }

    /// For callers that know the length of the tuple at compile time.
    #[inline(always)]
    pub fn find_inlined(&self, tuple: &[Symbol]) -> Option<u32> {
        match &self.grid {
            Some(grid) => grid.find(tuple),
            None => self.find_hashed(hash(tuple), tuple).ok(),
        }
    }

    #[inline(always)]
    fn find_hashed(&self, hash: u64, tuple: &[Symbol]) -> Result<u32, usize> {
        self.hashed.find(
            hash,
            #[inline(always)]
            |row| {
                let stored = &self.cells[row as usize * tuple.len()..][..tuple.len()];
                stored.iter().zip(tuple).fold(0, |difference, (a, b)| difference | (a.bits() ^ b.bits())) == 0
            },
        )
    }

    /// The tuple's row, and whether it is new.
    pub fn insert(&mut self, tuple: &[Symbol]) -> (u32, bool) {
        debug_assert_eq!(tuple.len(), self.arity);
        if self.grid.is_none() && self.hashed.is_full_at(self.len) {
            self.grow();
        }
        with_fixed_length!(tuple => self.insert_inlined(tuple))
    }

    #[inline(always)]
    fn insert_inlined(&mut self, tuple: &[Symbol]) -> (u32, bool) {
        if let Some(grid) = &mut self.grid {
            match grid.insert(tuple, self.len, &self.cells) {
                Some(row) if row == self.len => return self.append(tuple),
                Some(row) => return (row, false),
                None => self.rehash(),
            }
        }
        let hash = hash(tuple);
        match self.find_hashed(hash, tuple) {
            Ok(row) => (row, false),
            Err(slot) => {
                self.hashed.fill(slot, hash, self.len);
                self.append(tuple)
            }
        }
    }

    #[inline(always)]
    fn append(&mut self, tuple: &[Symbol]) -> (u32, bool) {
        self.cells.extend_from_slice(tuple);
        self.len += 1;
        (self.len - 1, true)
    }

    /// Drops the rows from `len` on.
    pub(super) fn truncate(&mut self, len: u32) {
        // Newest first, so that no row that stays has probed past a slot that is freed.
        for row in (len..self.len).rev() {
            let tuple = &self.cells[row as usize * self.arity..][..self.arity];
            match &mut self.grid {
                Some(grid) => grid.remove(tuple),
                None => self.hashed.remove_newest(hash(tuple), row),
            }
        }
        self.len = len;
        self.cells.truncate(len as usize * self.arity);
    }

    #[cold]
    fn grow(&mut self) {
        self.hashed = RowHash::default();
        // The axis of a single column would just be a larger hash table.
        if self.len >= MIN_GRID_ROWS && self.arity > 1 {
            self.grid = Grid::new(&self.cells, self.arity).map(Box::new);
        }
        if self.grid.is_none() {
            self.rehash();
        }
    }

    #[cold]
    fn rehash(&mut self) {
        self.grid = None;
        let mut hashed = RowHash::with_room(self.len as usize);
        for row in 0..self.len {
            let tuple = self.row(row);
            let hash = with_fixed_length!(tuple => hash(tuple));
            let slot = hashed.find(hash, |_| false).expect_err("no row is accepted");
            hashed.fill(slot, hash, row);
        }
        self.hashed = hashed;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + self.hashed.bytes() + self.grid.as_deref().map_or(0, Grid::bytes)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::TupleSet;
    use crate::symbol::Symbol;

    #[test]
    fn rows_keep_their_numbers_as_the_set_turns_dense_and_sparse_again() {
        let mut luck = fastrand::Rng::with_seed(1);
        let (mut set, mut model, mut forms) = (TupleSet::new(3), HashMap::new(), Vec::new());
        for (insertions, spread) in [(20_000, 16), (40_000, 24), (5_000, 400)] {
            for _ in 0..insertions {
                let tuple = [(); 3].map(|()| Symbol::small(luck.i64(-spread / 2..spread / 2)).unwrap());
                assert_eq!(set.find(&tuple), model.get(&tuple).copied());
                let next = model.len() as u32;
                let row = *model.entry(tuple).or_insert(next);
                assert_eq!(set.insert(&tuple), (row, row == next));
            }
            forms.push(set.grid.is_some());
        }
        assert_eq!(forms, [true, true, false]);
        assert!(model.iter().all(|(tuple, &row)| set.row(row) == tuple && set.find(tuple) == Some(row)));
    }
}
