//! Indexes from the values at some paths to the rows that have them.

use std::ops::Range;

use super::{Selector, Table, TupleSet};
use crate::symbol::Symbols;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct IndexId(u32);

pub(crate) struct Index {
    selector: Selector,
    /// Rows of a group are sorted by this column, or else by their number.
    order: Option<u32>,
    /// Numbers the groups.
    pub keys: TupleSet,
    groups: Vec<Group>,
    /// A group's rows lie side by side, with room up to the next power of two.
    postings: Vec<u32>,
    covered: u32,
}

/// A group of one row holds that row in place of its start.
#[derive(Clone, Copy)]
struct Group {
    start: u32,
    len: u32,
}

impl Group {
    fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

impl Index {
    #[inline]
    pub fn rows(&self, group: u32) -> &[u32] {
        let group = &self.groups[group as usize];
        if group.len == 1 { std::slice::from_ref(&group.start) } else { &self.postings[group.range()] }
    }

    fn add(&mut self, group: u32, row: u32) {
        let Some(group) = self.groups.get_mut(group as usize) else {
            return self.groups.push(Group { start: row, len: 1 });
        };
        let end = self.postings.len();
        if group.len.is_power_of_two() {
            if group.len == 1 {
                self.postings.push(std::mem::replace(&mut group.start, end as u32));
            } else if group.range().end < end {
                self.postings.extend_from_within(group.range());
                group.start = end as u32;
            }
            self.postings.resize(group.start as usize + 2 * group.len as usize, 0);
        }
        self.postings[group.range().end] = row;
        group.len += 1;
    }

    fn extend(&mut self, tuples: &TupleSet, symbols: &Symbols) {
        let mut key = Vec::new();
        for row in std::mem::replace(&mut self.covered, tuples.len())..tuples.len() {
            if self.selector.read_key(tuples.row(row), symbols, &mut key) {
                let (group, _) = self.keys.insert(&key);
                self.add(group, row);
            }
        }
    }

    /// The rows of each group must be in the order of their numbers.
    fn truncate(&mut self, len: u32, tuples: &TupleSet, symbols: &Symbols) {
        let mut key = Vec::new();
        for row in (len..self.covered).rev() {
            if !self.selector.read_key(tuples.row(row), symbols, &mut key) {
                continue;
            }
            let number = self.keys.find(&key).expect("the row is covered");
            let group = &mut self.groups[number as usize];
            group.len -= 1;
            match group.len {
                // The newest row made this group, so it is the last.
                0 => {
                    self.groups.pop();
                    self.keys.truncate(number);
                }
                1 => group.start = self.postings[group.start as usize],
                _ => {}
            }
        }
        self.covered = self.covered.min(len);
    }

    pub(super) fn bytes(&self) -> usize {
        self.keys.bytes() + size_of_val(&self.groups[..]) + size_of_val(&self.postings[..])
    }
}

impl Table {
    pub fn has_index(&self, selector: &Selector) -> bool {
        self.indexes.iter().any(|index| index.selector == *selector)
    }

    /// Finds or adds an index. One that is sorted by a column is only brought up to date here.
    pub fn request_index(&mut self, selector: Selector, order: Option<u32>, symbols: &Symbols) -> IndexId {
        let known = self.indexes.iter().position(|index| index.selector == selector && index.order == order);
        let position = known.unwrap_or_else(|| {
            let keys = TupleSet::new(selector.keys.len());
            self.indexes.push(Index {
                selector,
                order,
                keys,
                groups: Vec::new(),
                postings: Vec::new(),
                covered: 0,
            });
            self.indexes.len() - 1
        });
        let index = &mut self.indexes[position];
        if let Some(column) = order.filter(|_| index.covered < self.tuples.len()) {
            index.extend(&self.tuples, symbols);
            let value = |row: &u32| self.tuples.row(*row)[column as usize];
            for group in index.groups.iter().filter(|group| group.len > 1) {
                index.postings[group.range()].sort_by(|a, b| symbols.compare(value(a), value(b)));
            }
        }
        IndexId(position as u32)
    }

    pub(super) fn truncate_indexes(&mut self, len: u32, symbols: &Symbols) {
        self.indexes.retain(|index| index.order.is_none() || index.covered <= len);
        self.indexes.iter_mut().for_each(|index| index.truncate(len, &self.tuples, symbols));
    }

    /// Adds the rows that have arrived since the last call.
    #[inline]
    pub fn refresh_index(&mut self, id: IndexId, symbols: &Symbols) {
        let index = &mut self.indexes[id.0 as usize];
        if index.order.is_none() {
            index.extend(&self.tuples, symbols);
        }
    }

    #[inline]
    pub fn index(&self, id: IndexId) -> &Index {
        &self.indexes[id.0 as usize]
    }
}
