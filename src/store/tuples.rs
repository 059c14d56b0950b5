//! A set of tuples of one length, numbered in the order of their arrival.

use hashbrown::HashTable;

use crate::symbol::{Symbol, hash_symbols};

/// The hash table holds row numbers only.
#[derive(Clone, Default)]
pub(crate) struct TupleSet {
    arity: usize,
    cells: Vec<Symbol>,
    rows: HashTable<u32>,
}

/// Runs `$body` with `$tuple` as an array where it is short, so that hashing and comparing unroll.
macro_rules! with_fixed_length {
    ($tuple:ident => $body:expr) => {
        match *$tuple {
            [a] => {
                let $tuple = &[a];
                $body
            }
            [a, b] => {
                let $tuple = &[a, b];
                $body
            }
            [a, b, c] => {
                let $tuple = &[a, b, c];
                $body
            }
            [a, b, c, d] => {
                let $tuple = &[a, b, c, d];
                $body
            }
            _ => $body,
        }
    };
}

#[inline(always)]
fn hash(tuple: &[Symbol]) -> u64 {
    hash_symbols(0, tuple.iter().copied())
}

#[inline(always)]
fn is_at(cells: &[Symbol], row: u32, tuple: &[Symbol]) -> bool {
    let stored = &cells[row as usize * tuple.len()..][..tuple.len()];
    stored.iter().zip(tuple).fold(0, |difference, (a, b)| difference | (a.bits() ^ b.bits())) == 0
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
        self.rows.len() as u32
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[Symbol] {
        &self.cells[row as usize * self.arity..][..self.arity]
    }

    #[inline]
    pub fn find(&self, tuple: &[Symbol]) -> Option<u32> {
        with_fixed_length!(tuple => self.find_hashed(hash(tuple), tuple))
    }

    #[inline(always)]
    fn find_hashed(&self, hash: u64, tuple: &[Symbol]) -> Option<u32> {
        self.rows.find(hash, |&row| is_at(&self.cells, row, tuple)).copied()
    }

    /// The tuple's row, and whether it is new.
    #[inline]
    pub fn insert(&mut self, tuple: &[Symbol]) -> (u32, bool) {
        debug_assert_eq!(tuple.len(), self.arity);
        with_fixed_length!(tuple => self.insert_inlined(tuple))
    }

    #[inline(always)]
    fn insert_inlined(&mut self, tuple: &[Symbol]) -> (u32, bool) {
        let hash = hash(tuple);
        if let Some(row) = self.find_hashed(hash, tuple) {
            return (row, false);
        }
        if self.rows.len() == self.rows.capacity() {
            self.reserve(1);
        }
        let row = self.len();
        self.cells.extend_from_slice(tuple);
        self.rows.insert_unique(hash, row, |_| unreachable!("there is room"));
        (row, true)
    }

    /// Rebuilds the hash table in row order. Its own growth would visit the rows at random.
    #[cold]
    pub fn reserve(&mut self, additional: usize) {
        let len = self.rows.len();
        if len + additional <= self.rows.capacity() {
            return;
        }
        self.rows = HashTable::new();
        let mut rows = HashTable::with_capacity((len + additional).max(2 * len));
        for row in 0..len as u32 {
            let tuple = self.row(row);
            rows.insert_unique(with_fixed_length!(tuple => hash(tuple)), row, |_| {
                unreachable!("there is room")
            });
        }
        self.rows = rows;
    }

    pub fn bytes(&self) -> usize {
        self.cells.capacity() * size_of::<Symbol>() + self.rows.allocation_size()
    }
}
