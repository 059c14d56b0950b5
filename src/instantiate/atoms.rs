//! Adds rows to the tables and numbers their atoms. Only the committing thread does this.

use hashbrown::HashMap;

use super::preserve::KeptFacts;
use crate::ir::PredicateId;
use crate::output::Stream;
use crate::store::{Archive, FACT, Lit, Store};
use crate::symbol::{Signature, Symbol, Symbols, Term};

/// For an atom, the atom that holds exactly if it does not.
pub(super) type Complements = HashMap<Lit, Lit>;

/// The tables and the ground program, which must agree on the number of each atom.
pub(super) struct Atoms<'a> {
    pub store: Store,
    pub stream: Stream<'a>,
    /// The tables that are not in the store.
    archive: &'a mut Archive,
    kept_facts: &'a mut KeptFacts,
    complements: &'a mut Complements,
    facts: u64,
}

impl<'a> Atoms<'a> {
    pub fn new(
        stream: Stream<'a>,
        archive: &'a mut Archive,
        kept_facts: &'a mut KeptFacts,
        complements: &'a mut Complements,
    ) -> Atoms<'a> {
        Atoms { store: Store::default(), stream, archive, kept_facts, complements, facts: 0 }
    }

    /// How many facts of the user's predicates this run has found.
    pub fn facts(&self) -> u64 {
        self.facts
    }

    #[inline]
    pub fn kept_facts(&self) -> &KeptFacts {
        self.kept_facts
    }

    pub fn archive(&self) -> &Archive {
        self.archive
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes() + self.archive.bytes()
    }

    /// Brings a predicate of the user's into the store, with the rows of earlier runs.
    pub fn borrow_table(&mut self, signature: Signature) -> PredicateId {
        self.store.add_named(signature, self.archive)
    }

    /// Leaves the store empty.
    pub fn return_tables(&mut self) {
        std::mem::take(&mut self.store).return_tables(self.archive);
    }

    /// The archive and the stream, for the work that is left once the tables have been returned.
    pub fn settled(&mut self) -> (&mut Archive, &KeptFacts, &mut Stream<'a>) {
        (self.archive, self.kept_facts, &mut self.stream)
    }

    /// The name of an atom of an earlier run.
    pub fn term_of<'t>(&'t self, atom: Lit, symbols: &'t Symbols) -> Option<Term<'t>> {
        let (signature, row) = self.archive.locate(atom)?;
        let table = match self.store.named().find(|&(_, other)| other == signature) {
            Some((borrowed, _)) => &self.store[borrowed],
            None => self.archive.get(signature)?,
        };
        Some(Term::row(symbols, signature, table.row(row)))
    }

    #[inline]
    pub fn add_fact(&mut self, predicate: PredicateId, tuple: &[Symbol]) {
        let table = &mut self.store[predicate];
        let (row, is_new) = table.insert(tuple);
        match if is_new { table.promised_atom(tuple) } else { Some(table.literal(row)) } {
            None if self.kept_facts.is_on() && table.signature.is_some() => {
                let atom = self.stream.batch.new_atom();
                self.announce(predicate, tuple, atom);
                self.stream.batch.rule(atom, &[]);
                self.keep_fact(predicate, tuple, atom);
            }
            None => {
                self.facts += u64::from(table.signature.is_some());
                self.announce(predicate, tuple, FACT);
            }
            Some(FACT) => {}
            // Rules already use its number.
            Some(atom) => {
                table.set_literal(row, FACT);
                table.promise(tuple, atom);
                self.stream.batch.rule(atom, &[]);
                self.keep_fact(predicate, tuple, atom);
            }
        }
    }

    /// Makes the atom possible. Returns its number, or `FACT`.
    #[inline]
    pub fn add_atom(&mut self, predicate: PredicateId, tuple: &[Symbol]) -> Lit {
        let table = &mut self.store[predicate];
        let (row, is_new) = table.insert(tuple);
        if !is_new {
            return table.literal(row);
        }
        let promised = table.promised_atom(tuple);
        let atom = promised.unwrap_or_else(|| self.stream.batch.new_atom());
        table.set_literal(row, atom);
        if promised.is_none() {
            self.announce(predicate, tuple, atom);
        }
        atom
    }

    /// The number that the atom has or will have, or `FACT`. This does not make it possible.
    pub fn number_atom(&mut self, predicate: PredicateId, tuple: &[Symbol]) -> Lit {
        let table = &mut self.store[predicate];
        if let Some(known) = table.literal_of(tuple) {
            return known;
        }
        let atom = table.promise(tuple, self.stream.batch.peek_atom());
        if atom == self.stream.batch.peek_atom() {
            self.stream.batch.new_atom();
            self.announce(predicate, tuple, atom);
        }
        atom
    }

    /// aspif has no `not not`, so it takes a helper atom.
    pub fn double_negation(&mut self, atom: Lit) -> Lit {
        -*self.complements.entry(atom).or_insert_with(|| self.stream.batch.define(&[-atom]))
    }

    /// Notes the number of an atom that is a fact.
    pub fn keep_fact(&mut self, predicate: PredicateId, tuple: &[Symbol], atom: Lit) {
        if let Some(signature) = self.store[predicate].signature.filter(|_| self.kept_facts.is_on()) {
            self.kept_facts.insert(signature, tuple, atom);
        }
    }

    #[inline]
    fn announce(&mut self, predicate: PredicateId, tuple: &[Symbol], atom: Lit) {
        if self.stream.wants_names
            && let Some(signature) = self.store[predicate].signature
        {
            self.stream.batch.name_atom(atom, signature, tuple);
        }
    }
}
