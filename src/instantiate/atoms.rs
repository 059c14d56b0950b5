//! Adds rows to the tables and numbers their atoms. Only the committing thread does this.

use super::Engine;
use crate::ir::PredicateId;
use crate::output::Tag;
use crate::store::{FACT, Lit};
use crate::symbol::Symbol;

impl Engine<'_> {
    #[inline]
    pub(super) fn add_fact(&mut self, predicate: PredicateId, tuple: &[Symbol]) {
        let table = &mut self.store[predicate];
        let (row, is_new) = table.insert(tuple);
        match if is_new { table.promised_atom(tuple) } else { Some(table.literal(row)) } {
            None if self.history.kept_facts.is_on() && table.signature.is_some() => {
                let atom = self.stream.batch.new_atom();
                self.announce(predicate, tuple, atom);
                self.stream.batch.rule(atom, &[]);
                self.keep_fact(predicate, tuple, atom);
            }
            None => {
                self.ledger.facts += u64::from(table.signature.is_some());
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
    pub(super) fn add_atom(&mut self, predicate: PredicateId, tuple: &[Symbol]) -> Lit {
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
    pub(super) fn number_atom(&mut self, predicate: PredicateId, tuple: &[Symbol]) -> Lit {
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
    pub(super) fn double_negation(&mut self, atom: Lit) -> Lit {
        -*self.history.complements.entry(atom).or_insert_with(|| self.stream.batch.define(&[-atom]))
    }

    #[inline]
    fn announce(&mut self, predicate: PredicateId, tuple: &[Symbol], atom: Lit) {
        if self.stream.wants_names
            && let Some(signature) = self.store[predicate].signature
        {
            self.stream.batch.atom(Tag::Name, atom, signature, tuple);
        }
    }
}
