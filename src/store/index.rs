//! Indexes from the values at some paths to the rows that have them.

use std::cmp::Ordering;
use std::ops::Range;

use smallvec::SmallVec;

use super::{Selector, TupleSet};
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

/// An index that plans have done without so far.
struct SparedIndex {
    selector: Selector,
    order: Option<u32>,
    /// How often they have read the whole table instead.
    scans: f64,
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

    /// `added_to` gets the group of each row that is added.
    fn extend(&mut self, tuples: &TupleSet, symbols: &Symbols, mut added_to: impl FnMut(u32)) {
        let mut key = Vec::new();
        for row in std::mem::replace(&mut self.covered, tuples.len())..tuples.len() {
            if self.selector.read_key(tuples.row(row), symbols, &mut key) {
                let (group, _) = self.keys.insert(&key);
                self.add(group, row);
                added_to(group);
            }
        }
    }

    /// Compares for the new rows alone, and moves those that they displace, which are none if the values only rise.
    fn extend_sorted(&mut self, column: usize, tuples: &TupleSet, symbols: &Symbols) {
        let (first_new, mut grown) = (self.covered, Vec::new());
        self.extend(tuples, symbols, |group| grown.push(group));
        grown.sort_unstable();
        grown.dedup();
        let order = |a: &u32, b: &u32| symbols.compare(tuples.row(*a)[column], tuples.row(*b)[column]);
        for group in grown.into_iter().map(|group| self.groups[group as usize]).filter(|group| group.len > 1)
        {
            let rows = &mut self.postings[group.range()];
            sort_in(rows, rows.partition_point(|&row| row < first_new), order);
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

    fn bytes(&self) -> usize {
        self.keys.bytes() + size_of_val(&self.groups[..]) + size_of_val(&self.postings[..])
    }
}

/// Sorts rows of which the first `sorted` are in order already. Equal ones keep their order.
fn sort_in(rows: &mut [u32], mut sorted: usize, order: impl Fn(&u32, &u32) -> Ordering + Copy) {
    rows[sorted..].sort_by(order);
    if sorted == 0 || order(&rows[sorted - 1], &rows[sorted]).is_le() {
        return;
    }
    let new: SmallVec<[u32; 8]> = rows[sorted..].into();
    for (smaller, row) in new.iter().enumerate().rev() {
        let place = rows[..sorted].partition_point(|old| order(old, row).is_le());
        rows.copy_within(place..sorted, place + smaller + 1);
        rows[place + smaller] = *row;
        sorted = place;
    }
}

/// Those of one table.
#[derive(Default)]
pub(super) struct Indexes {
    built: Vec<Index>,
    spared: Vec<SparedIndex>,
}

impl Indexes {
    pub fn bytes(&self) -> usize {
        self.built.iter().map(Index::bytes).sum()
    }

    pub fn has(&self, selector: &Selector) -> bool {
        self.built.iter().any(|index| index.selector == *selector)
    }

    pub fn note_scans(&mut self, selector: &Selector, order: Option<u32>, scans: f64) -> f64 {
        let spared = &mut self.spared;
        let known = spared.iter().position(|index| index.selector == *selector && index.order == order);
        let position = known.unwrap_or_else(|| {
            spared.push(SparedIndex { selector: selector.clone(), order, scans: 0.0 });
            spared.len() - 1
        });
        spared[position].scans += scans;
        spared[position].scans
    }

    pub fn request(
        &mut self,
        selector: Selector,
        order: Option<u32>,
        tuples: &TupleSet,
        symbols: &Symbols,
    ) -> IndexId {
        let known = self.built.iter().position(|index| index.selector == selector && index.order == order);
        let position = known.unwrap_or_else(|| {
            let keys = TupleSet::new(selector.keys.len());
            self.built.push(Index {
                selector,
                order,
                keys,
                groups: Vec::new(),
                postings: Vec::new(),
                covered: 0,
            });
            self.built.len() - 1
        });
        if let Some(column) = order {
            self.built[position].extend_sorted(column as usize, tuples, symbols);
        }
        IndexId(position as u32)
    }

    pub fn truncate(&mut self, len: u32, tuples: &TupleSet, symbols: &Symbols) {
        self.built.retain(|index| index.order.is_none() || index.covered <= len);
        self.built.iter_mut().for_each(|index| index.truncate(len, tuples, symbols));
    }

    #[inline]
    pub fn refresh(&mut self, id: IndexId, tuples: &TupleSet, symbols: &Symbols) {
        let index = &mut self.built[id.0 as usize];
        if index.covered < tuples.len() {
            match index.order {
                Some(column) => index.extend_sorted(column as usize, tuples, symbols),
                None => index.extend(tuples, symbols, |_| {}),
            }
        }
    }

    #[inline]
    pub fn get(&self, id: IndexId) -> &Index {
        &self.built[id.0 as usize]
    }
}
