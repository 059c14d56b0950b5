//! A set of ground tuples, each with the conditions under which it is there.

use std::ops::Range;

use hashbrown::{HashSet, HashTable};

use crate::ir::Clause;
use crate::output::Batch;
use crate::store::{FACT, Lit};
use crate::symbol::{Symbol, hash_symbols};

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Elements {
    entries: Vec<Entry>,
    by_tuple: HashTable<u32>,
    terms: Vec<Symbol>,
    conditions: Vec<Condition>,
    literals: Vec<Lit>,
    /// Atoms in the conditions that may depend positively on what these elements decide.
    pub recursive_atoms: HashSet<Lit>,
}

/// The arrays are indexed by [`Clause`].
struct Entry {
    tuple: Range<u32>,
    /// Where its weight or value came from, for messages.
    element: u32,
    is_certain: [bool; 2],
    latest_condition: [u32; 2],
}

struct Condition {
    literals: Range<u32>,
    previous: u32,
}

fn slice<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}

impl Elements {
    pub fn clear(&mut self) {
        // Clearing costs by capacity, so one large set must not slow down all that follow.
        if self.by_tuple.capacity() > 16 * self.entries.len() + 256 {
            self.by_tuple = HashTable::new();
        }
        self.by_tuple.clear();
        self.entries.clear();
        self.terms.clear();
        self.conditions.clear();
        self.literals.clear();
        self.recursive_atoms.clear();
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn bytes(&self) -> usize {
        self.entries.len() * size_of::<Entry>()
            + self.conditions.len() * size_of::<Condition>()
            + 4 * (self.terms.len() + self.literals.len())
    }

    /// Returns the number of the tuple.
    #[inline]
    pub fn add(
        &mut self,
        element: usize,
        clause: Clause,
        tuple: impl Iterator<Item = Symbol>,
        condition: impl Iterator<Item = Lit>,
    ) -> usize {
        let Elements { entries, by_tuple, terms, .. } = self;
        let start = terms.len();
        terms.extend(tuple);
        let hash = |tuple: &[Symbol]| hash_symbols(tuple.len() as u64, tuple.iter().copied());
        let stored = |&entry: &u32| slice(terms, &entries[entry as usize].tuple);
        let found = by_tuple.entry(
            hash(&terms[start..]),
            |entry| stored(entry) == &terms[start..],
            |entry| hash(stored(entry)),
        );
        let number = *found.or_insert(entries.len() as u32).get() as usize;
        if number == entries.len() {
            let tuple = start as u32..terms.len() as u32;
            entries.push(Entry {
                tuple,
                element: element as u32,
                is_certain: [false; 2],
                latest_condition: [NONE; 2],
            });
        } else {
            terms.truncate(start);
        }

        let (entry, start) = (&mut entries[number], self.literals.len());
        self.literals.extend(condition);
        let previous = entry.latest_condition[clause as usize];
        let repeats = self
            .conditions
            .get(previous as usize)
            .is_some_and(|c| slice(&self.literals, &c.literals) == &self.literals[start..]);
        if self.literals.len() == start {
            entry.is_certain[clause as usize] = true;
        } else if repeats {
            self.literals.truncate(start);
        } else {
            entry.latest_condition[clause as usize] = self.conditions.len() as u32;
            self.conditions.push(Condition { literals: start as u32..self.literals.len() as u32, previous });
        }
        number
    }

    #[inline]
    pub fn tuple(&self, entry: usize) -> &[Symbol] {
        slice(&self.terms, &self.entries[entry].tuple)
    }

    pub fn element(&self, entry: usize) -> usize {
        self.entries[entry].element as usize
    }

    /// Whether one of the conditions is empty.
    #[inline]
    pub fn is_certain(&self, entry: usize, clause: Clause) -> bool {
        self.entries[entry].is_certain[clause as usize]
    }

    pub fn is_possible(&self, entry: usize, clause: Clause) -> bool {
        self.is_certain(entry, clause) || self.entries[entry].latest_condition[clause as usize] != NONE
    }

    /// The conditions that are not empty.
    #[inline]
    pub fn conditions(&self, entry: usize, clause: Clause) -> impl Iterator<Item = &[Lit]> + Clone {
        let first = self.conditions.get(self.entries[entry].latest_condition[clause as usize] as usize);
        std::iter::successors(first, |condition| self.conditions.get(condition.previous as usize))
            .map(|condition| slice(&self.literals, &condition.literals))
    }

    pub fn is_recursive(&self, entry: usize, clause: Clause) -> bool {
        !self.recursive_atoms.is_empty()
            && self.conditions(entry, clause).flatten().any(|atom| self.recursive_atoms.contains(atom))
    }

    /// A literal that holds exactly if one of the conditions does, or `FACT`. There must be one.
    #[inline]
    pub fn literal(&self, entry: usize, clause: Clause, batch: &mut Batch) -> Lit {
        if self.is_certain(entry, clause) {
            return FACT;
        }
        let mut conditions = self.conditions(entry, clause);
        if let (Some(&[only]), None) = (conditions.next(), conditions.next()) {
            return only;
        }
        let atom = batch.new_atom();
        self.conditions(entry, clause).for_each(|condition| batch.rule(atom, condition));
        atom
    }
}
