//! A relation as bitsets: for the values of some columns, the values of one other.

use std::ops::Range;

use super::Relation;
use crate::store::TupleSet;
use crate::symbol::Symbol;

/// Which bitsets a step of a plan wants.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Shape {
    pub relation: usize,
    pub keys: Vec<usize>,
    pub target: usize,
}

/// One word of a bitset.
#[derive(Clone, Copy)]
pub(super) struct Block {
    /// It has the codes from 64 times this on.
    pub index: u32,
    /// The position in `rows` of its lowest bit.
    first: u32,
    pub mask: u64,
}

pub(super) struct View {
    pub shape: Shape,
    keys: TupleSet,
    /// By the number of a key, where its blocks start.
    starts: Vec<u32>,
    pub blocks: Vec<Block>,
    /// The row of each bit, and the block of each row. Both are empty if the shape leaves columns out.
    rows: Vec<u32>,
    pub block_of_row: Vec<u32>,
}

/// The set of keys only compares and hashes, so a code can pose as a symbol.
fn as_key(codes: impl Iterator<Item = u32>) -> smallvec::SmallVec<[Symbol; 4]> {
    codes.map(|code| Symbol::from_bits(code << 1)).collect()
}

impl View {
    pub fn new(shape: Shape, relation: &Relation) -> View {
        let is_whole = shape.keys.len() + 1 == relation.arity;
        let (keys, mut groups, ends) = group_rows(&shape, relation);
        let mut block_of_row = vec![0; if is_whole { groups.len() } else { 0 }];
        let (mut starts, mut blocks, mut start) = (vec![0], Vec::<Block>::new(), 0);
        for end in ends {
            let first_block = blocks.len();
            groups[start..end].sort_unstable();
            for (position, &(code, row)) in (start as u32..).zip(&groups[start..end]) {
                if blocks[first_block..].last().is_none_or(|block| block.index != code / 64) {
                    blocks.push(Block { index: code / 64, first: position, mask: 0 });
                }
                let last = blocks.len() - 1;
                blocks[last].mask |= 1 << (code % 64);
                if is_whole {
                    block_of_row[row as usize] = last as u32;
                }
            }
            starts.push(blocks.len() as u32);
            start = end;
        }
        let rows = if is_whole { groups.iter().map(|&(_, row)| row).collect() } else { Vec::new() };
        View { shape, keys, starts, blocks, rows, block_of_row }
    }

    /// The blocks of the bitset for these values of the keys.
    #[inline]
    pub fn bitset(&self, key: impl Iterator<Item = u32>) -> Range<usize> {
        let number = self.keys.find(&as_key(key)).map(|number| number as usize);
        number.map_or(0..0, |number| self.starts[number] as usize..self.starts[number + 1] as usize)
    }

    /// The bitset's block that has this index.
    #[inline]
    pub fn block(&self, bitset: &Range<usize>, index: u32) -> Option<usize> {
        let blocks = &self.blocks[bitset.clone()];
        // In a dense bitset, none is missing before it.
        let guess = index.checked_sub(blocks.first()?.index)? as usize;
        if blocks.get(guess).is_some_and(|block| block.index == index) {
            return Some(bitset.start + guess);
        }
        blocks.binary_search_by_key(&index, |block| block.index).ok().map(|found| bitset.start + found)
    }

    #[inline]
    pub fn row(&self, block: usize, code: u32) -> Option<u32> {
        let (Block { first, mask, .. }, bit) = (self.blocks[block], 1u64 << (code % 64));
        (mask & bit != 0).then(|| self.rows[(first + (mask & (bit - 1)).count_ones()) as usize])
    }

    pub fn bytes(&self) -> usize {
        let numbers = self.starts.len() + self.rows.len() + self.block_of_row.len();
        self.keys.bytes() + size_of_val(&self.blocks[..]) + numbers * size_of::<u32>()
    }
}

/// The keys; each row after the code of its target, key by key; and where each key's rows end.
fn group_rows(shape: &Shape, relation: &Relation) -> (TupleSet, Vec<(u32, u32)>, Vec<usize>) {
    let mut keys = TupleSet::new(shape.keys.len());
    let key_of = |row| keys.insert(&as_key(shape.keys.iter().map(|&column| relation.row(row)[column]))).0;
    let key_of_row: Vec<u32> = (0..relation.len()).map(key_of).collect();
    let mut next = vec![0; keys.len() as usize + 1];
    key_of_row.iter().for_each(|&key| next[key as usize + 1] += 1);
    (1..next.len()).for_each(|key| next[key] += next[key - 1]);
    next.pop();
    let mut groups = vec![(0, 0); key_of_row.len()];
    for (row, key) in (0..).zip(key_of_row) {
        groups[next[key as usize]] = (relation.row(row)[shape.target], row);
        next[key as usize] += 1;
    }
    (keys, groups, next)
}
