//! What one run of the engine leaves to the next.

use super::atoms::Complements;
use super::directives::Counted;
use super::premises::Precedents;
use super::preserve::{KeptFacts, PreserveFacts};
use super::theory::TheoryWriter;
use crate::output::{Batch, Definitions, ExternalValue};
use crate::store::{Archive, FACT, Growth, Lit};
use crate::symbol::{Signature, Symbol, Symbols};

pub(crate) struct History {
    pub archive: Archive,
    /// The rows that the latest run has added or found declared.
    pub latest: Vec<Growth>,
    /// Statements made between two runs. It also knows the next atom.
    pub(super) pending: Batch,
    /// `None` while the first run may also be the last, and during a run, when its stream has them.
    pub(super) definitions: Option<Definitions>,

    pub(super) complements: Complements,
    pub(super) directives: Counted,
    pub(super) theory: TheoryWriter,
    /// Externals that are released when the step ends.
    pub expiring: Vec<Lit>,
    pub(super) kept_facts: KeptFacts,
    pub(super) precedents: Precedents,
}

impl History {
    pub fn new(preserved: PreserveFacts) -> History {
        History {
            archive: Archive::default(),
            latest: Vec::new(),
            pending: Batch::first(),
            definitions: None,
            complements: Complements::new(),
            directives: Counted::default(),
            theory: TheoryWriter::default(),
            expiring: Vec::new(),
            kept_facts: KeptFacts::new(preserved),
            precedents: Precedents::default(),
        }
    }

    /// Makes an atom possible whose rules come from elsewhere. Returns its number, or `FACT`.
    pub fn declare_atom(&mut self, signature: Signature, tuple: &[Symbol]) -> Lit {
        let table = self.archive.table_mut(signature);
        let (row, is_new) = table.insert(tuple);
        if !is_new {
            return table.literal(row);
        }
        let atom = self.pending.new_atom();
        table.set_literal(row, atom);
        self.pending.name_atom(atom, signature, tuple);
        self.archive.record_homes((signature, row..row + 1));
        atom
    }

    pub fn declare_fact(&mut self, signature: Signature, tuple: &[Symbol]) {
        let table = self.archive.table_mut(signature);
        let (row, is_new) = table.insert(tuple);
        table.set_literal(row, FACT);
        if is_new {
            self.pending.name_atom(FACT, signature, tuple);
        }
    }

    pub fn is_external(&self, atom: Lit) -> bool {
        self.definitions.as_ref().is_some_and(|definitions| definitions.is_external(atom))
    }

    /// Tells whether the atom is external now.
    pub fn make_external(&mut self, atom: Lit) -> bool {
        self.precedents.externals.extend(self.archive.locate(atom).map(|(signature, _)| signature));
        (1..self.pending.peek_atom()).contains(&atom)
            && self.definitions.get_or_insert_default().make_external(atom)
    }

    /// Tells whether the atom was external, without which nothing happens.
    pub fn assign_external(&mut self, atom: Lit, value: ExternalValue) -> bool {
        let Some(definitions) = self.definitions.as_mut().filter(|known| known.is_external(atom)) else {
            return false;
        };
        if value == ExternalValue::Release {
            definitions.release(atom);
        }
        self.pending.external(atom, value);
        true
    }

    pub fn forget_costs(&mut self) {
        self.directives.forget_costs();
    }

    /// Makes facts of the positive literals, and takes the atoms of the negative ones out of the tables.
    pub fn fix(&mut self, literals: &[Lit], symbols: &Symbols) {
        self.latest.clear();
        literals.iter().for_each(|&literal| self.archive.make_fact(literal));
        self.archive.remove(literals.iter().map(|literal| literal.wrapping_neg()), symbols);
    }

    pub(super) fn end_step(&mut self, symbols: &Symbols) {
        // As in clingo, whose theory solvers expect it.
        self.theory = TheoryWriter::default();
        self.precedents.first_atom_of_step = self.pending.peek_atom();
        let released = self.definitions.get_or_insert_default().end_step(self.pending.peek_atom());
        if !released.is_empty() {
            self.latest.clear();
            self.archive.remove(released.into_iter(), symbols);
        }
        for atom in std::mem::take(&mut self.expiring) {
            self.assign_external(atom, ExternalValue::Release);
        }
    }
}
