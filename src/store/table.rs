//! The atoms of one predicate.

use super::extents::{Extent, Extents};
use super::index::{Index, IndexId, Indexes};
use super::statistics::{Question, Statistics};
use super::{Formula, Path, PredicateId, Selector, Spread, TupleSet};
use crate::symbol::{Signature, Symbol, Symbols};

/// A literal of the ground program: an atom's number, negative for `not`.
pub(crate) type Lit = i32;

/// Stands where a literal is known to be true.
pub(crate) const FACT: Lit = 0;

pub(crate) struct Table {
    /// `None` for a hidden predicate.
    pub signature: Option<Signature>,
    pub(super) tuples: TupleSet,
    /// The literal of each row. It ends at the last row that is no fact.
    literals: Vec<Lit>,
    undecided: u32,
    /// Atoms that a negative literal needed a number for before they were derived, if ever.
    promised: Option<Box<Promised>>,
    indexes: Indexes,
    statistics: Option<Box<Statistics>>,
    extents: Extents,
    pub(super) views: Vec<View>,
}

struct Promised {
    tuples: TupleSet,
    atoms: Vec<Lit>,
}

/// A hidden table that is computed from the rows of its owner.
pub(super) struct View {
    pub columns: Vec<Formula>,
    /// How many rows of the source it has read.
    pub covered: u32,
    pub home: Home,
}

pub(super) enum Home {
    /// In the store of this step.
    Store(PredicateId),
    Parked {
        table: Box<Table>,
        idle_steps: u32,
    },
    /// A formula has no value for some row.
    None,
}

impl View {
    fn bytes(&self) -> usize {
        if let Home::Parked { table, .. } = &self.home { table.bytes() } else { 0 }
    }
}

impl Table {
    pub(super) fn new(signature: Option<Signature>, arity: usize) -> Table {
        Table {
            signature,
            tuples: TupleSet::new(arity),
            literals: Vec::new(),
            undecided: 0,
            promised: None,
            indexes: Indexes::default(),
            statistics: None,
            extents: Extents::default(),
            views: Vec::new(),
        }
    }

    pub fn arity(&self) -> usize {
        self.tuples.arity()
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.tuples.len()
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[Symbol] {
        self.tuples.row(row)
    }

    #[inline]
    pub fn find(&self, tuple: &[Symbol]) -> Option<u32> {
        self.tuples.find(tuple)
    }

    pub fn tuples(&self) -> &TupleSet {
        &self.tuples
    }

    #[inline]
    pub fn literal(&self, row: u32) -> Lit {
        self.literals.get(row as usize).copied().unwrap_or(FACT)
    }

    #[inline]
    pub fn literal_of(&self, tuple: &[Symbol]) -> Option<Lit> {
        self.find(tuple).map(|row| self.literal(row))
    }

    pub fn has_only_facts(&self) -> bool {
        self.undecided == 0
    }

    /// The atom of the last row that is no fact.
    pub fn latest_atom(&self) -> Option<Lit> {
        self.literals
            .iter()
            .rev()
            .take_while(|_| self.undecided > 0)
            .copied()
            .find(|&literal| literal != FACT)
    }

    /// The tuple's row, and whether it is new. A new row is a fact until it is given a literal.
    #[inline]
    pub fn insert(&mut self, tuple: &[Symbol]) -> (u32, bool) {
        self.tuples.insert(tuple)
    }

    #[inline]
    pub fn set_literal(&mut self, row: u32, literal: Lit) {
        self.undecided = self.undecided + u32::from(literal != FACT) - u32::from(self.literal(row) != FACT);
        if let Some(slot) = self.literals.get_mut(row as usize) {
            *slot = literal;
        } else if literal != FACT {
            self.literals.resize(row as usize, FACT);
            self.literals.push(literal);
        }
    }

    #[inline]
    pub fn promised_atom(&self, tuple: &[Symbol]) -> Option<Lit> {
        let promised = self.promised.as_ref()?;
        promised.tuples.find(tuple).map(|row| promised.atoms[row as usize])
    }

    /// Fixes the number that the atom will have if it is derived. Returns an earlier promise instead.
    pub fn promise(&mut self, tuple: &[Symbol], atom: Lit) -> Lit {
        let empty = || Box::new(Promised { tuples: TupleSet::new(tuple.len()), atoms: Vec::new() });
        let promised = self.promised.get_or_insert_with(empty);
        let (row, is_new) = promised.tuples.insert(tuple);
        if is_new {
            promised.atoms.push(atom);
        }
        promised.atoms[row as usize]
    }

    /// An atom that was promised and never derived is false for good. Derived later, it is a new atom.
    pub fn forget_promises(&mut self) {
        self.promised = None;
    }

    pub fn has_index(&self, selector: &Selector) -> bool {
        self.indexes.has(selector)
    }

    /// Counts scans that this index would have spared, and returns their number so far.
    pub fn note_scans(&mut self, selector: &Selector, order: Option<u32>, scans: f64) -> f64 {
        self.indexes.note_scans(selector, order, scans)
    }

    /// Finds or adds an index. One that is sorted by a column is also brought up to date.
    pub fn request_index(&mut self, selector: Selector, order: Option<u32>, symbols: &Symbols) -> IndexId {
        self.indexes.request(selector, order, &self.tuples, symbols)
    }

    /// Adds the rows that have arrived since the last call.
    #[inline]
    pub fn refresh_index(&mut self, id: IndexId, symbols: &Symbols) {
        self.indexes.refresh(id, &self.tuples, symbols);
    }

    #[inline]
    pub fn index(&self, id: IndexId) -> &Index {
        self.indexes.get(id)
    }

    pub fn spread(
        &mut self,
        selector: Selector,
        constants: Vec<(Path, Symbol)>,
        symbols: &Symbols,
    ) -> Spread {
        let len = self.len();
        if len == 0 || selector == Selector::default() && constants.is_empty() {
            return Spread::of_one_group(len);
        }
        self.statistics.take_if(|old| old.is_stale(len));
        let statistics = self.statistics.get_or_insert_with(|| Box::new(Statistics::new(len)));
        statistics.spread(Question { selector, constants }, &self.tuples, symbols)
    }

    pub fn extent(&mut self, path: &Path, symbols: &Symbols) -> Extent {
        self.extents.at(path, &self.tuples, symbols)
    }

    /// Drops the rows from `len` on. No plan for the table may be in use.
    pub(super) fn truncate(&mut self, len: u32, symbols: &Symbols) {
        self.indexes.truncate(len, &self.tuples, symbols);
        let dropped = self.literals.drain(self.literals.len().min(len as usize)..);
        self.undecided -= dropped.filter(|&literal| literal != FACT).count() as u32;
        self.tuples.truncate(len);
        self.extents.truncate(len);
        self.views.iter_mut().for_each(|view| view.covered = view.covered.min(len));
        self.statistics.take_if(|statistics| statistics.sampled_len > len);
    }

    /// Every tuple that has a number, derived or not.
    pub fn numbered(&self) -> impl Iterator<Item = (Lit, &[Symbol])> {
        let derived = (0..).zip(&self.literals).map(|(row, &literal)| (literal, self.row(row)));
        let promised = self.promised.iter().flat_map(|promised| {
            (0..).zip(&promised.atoms).map(|(row, &atom)| (atom, promised.tuples.row(row)))
        });
        derived.filter(|(literal, _)| *literal != FACT).chain(promised)
    }

    pub(super) fn bytes(&self) -> usize {
        let promised = self.promised.as_ref().map_or(0, |p| p.tuples.bytes() + size_of_val(&p.atoms[..]));
        let indexes = self.indexes.bytes() + self.views.iter().map(View::bytes).sum::<usize>();
        size_of::<Table>() + self.tuples.bytes() + size_of_val(&self.literals[..]) + promised + indexes
    }
}
