//! Hash indexes from the values at some paths to the rows that have them.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::{Selector, Table};
use crate::symbol::{Symbol, Symbols, hash_symbols, mix};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct IndexId(u32);

pub(super) struct Index {
    selector: Selector,
    /// Rows of a group are sorted by this column, or else by their number.
    order: Option<u32>,
    groups: HashTable<Group>,
    /// A group's rows lie side by side, with room up to the next power of two.
    postings: Vec<u32>,
    covered: u32,
}

#[derive(Clone, Copy)]
struct Group {
    key: u64,
    start: u32,
    len: u32,
}

/// Up to two symbols as they are, more as a hash.
#[inline]
pub(crate) fn key_of(values: impl ExactSizeIterator<Item = Symbol>) -> u64 {
    if values.len() <= 2 {
        values.fold(0, |key, value| key << 32 | u64::from(value.bits()))
    } else {
        hash_symbols(0, values)
    }
}

impl Index {
    fn add(&mut self, key: u64, row: u32) {
        let end = self.postings.len();
        match self.groups.entry(mix(key), |group| group.key == key, |group| mix(group.key)) {
            Entry::Vacant(entry) => {
                entry.insert(Group { key, start: end as u32, len: 1 });
                self.postings.push(row);
            }
            Entry::Occupied(entry) => {
                let group = entry.into_mut();
                let (start, len) = (group.start as usize, group.len as usize);
                if len.is_power_of_two() {
                    if start + len < end {
                        self.postings.extend_from_within(start..start + len);
                        group.start = end as u32;
                    }
                    self.postings.resize(group.start as usize + 2 * len, 0);
                }
                self.postings[group.start as usize + len] = row;
                group.len += 1;
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.groups.allocation_size() + self.postings.capacity() * size_of::<u32>()
    }
}

impl Table {
    pub fn has_index(&self, selector: &Selector) -> bool {
        self.indexes.iter().any(|index| index.selector == *selector)
    }

    /// Finds or builds an index. One that is sorted by a column is only brought up to date here.
    pub fn index(&mut self, selector: Selector, order: Option<u32>, symbols: &Symbols) -> IndexId {
        let known = self.indexes.iter().position(|index| index.selector == selector && index.order == order);
        let position = known.unwrap_or_else(|| {
            self.indexes.push(Index {
                selector,
                order,
                groups: HashTable::new(),
                postings: Vec::new(),
                covered: 0,
            });
            self.indexes.len() - 1
        });
        let id = IndexId(position as u32);
        if let Some(column) = order.filter(|_| self.indexes[position].covered < self.len()) {
            self.extend_index(id, symbols);
            let Index { groups, postings, .. } = &mut self.indexes[position];
            let value = |row: &u32| self.tuples.row(*row)[column as usize];
            for group in groups.iter() {
                let rows = &mut postings[group.start as usize..][..group.len as usize];
                rows.sort_by(|a, b| symbols.compare(value(a), value(b)));
            }
        }
        id
    }

    /// Adds the rows that have arrived since the last call.
    #[inline]
    pub fn refresh_index(&mut self, id: IndexId, symbols: &Symbols) {
        if self.indexes[id.0 as usize].order.is_none() {
            self.extend_index(id, symbols);
        }
    }

    fn extend_index(&mut self, id: IndexId, symbols: &Symbols) {
        let index = &mut self.indexes[id.0 as usize];
        for row in index.covered..self.tuples.len() {
            if let Some(key) = index.selector.key(self.tuples.row(row), symbols) {
                index.add(key, row);
            }
        }
        index.covered = self.tuples.len();
    }

    #[inline]
    pub fn lookup(&self, id: IndexId, key: u64) -> &[u32] {
        let index = &self.indexes[id.0 as usize];
        match index.groups.find(mix(key), |group| group.key == key) {
            Some(group) => &index.postings[group.start as usize..][..group.len as usize],
            None => &[],
        }
    }
}
