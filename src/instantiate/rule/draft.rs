//! What a worker makes of the matches of a rule: finished ground rules where all atoms have their
//! numbers, and requests for the rest.

use crate::ir::{Atom, Head, PredicateId, Sign};
use crate::join::{Plan, Register, Sink, UNNUMBERED};
use crate::output::{Batch, Tag};
use crate::store::{FACT, Store};
use crate::symbol::Symbol;

#[derive(Default)]
pub(super) struct Draft {
    pub batch: Batch,
    /// Head atoms that hold for sure, or for a `Head::Candidate`, that may hold.
    pub derived: Vec<Symbol>,
    pub derived_count: usize,
    pub requests: Vec<Request>,
    /// The arguments of the requests, one after the other.
    pub arguments: Vec<Symbol>,
}

/// A word of the batch that is only known at the commit.
pub(super) struct Request {
    pub role: Role,
    pub predicate: PredicateId,
    pub record: u32,
    pub word: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Head,
    Not,
    NotNot,
}

pub(super) struct Drafter<'a> {
    pub head: &'a Head,
    pub plan: &'a Plan,
    pub store: &'a Store,
    /// Most head atoms are expected to be new, so looking for them here would only be done twice.
    pub expects_new_heads: bool,
    pub draft: Draft,
}

#[inline(always)]
fn gather<'v>(from: &[Register], registers: &[Symbol], into: &'v mut Vec<Symbol>) -> &'v [Symbol] {
    let start = into.len();
    into.extend(from.iter().map(|&register| registers[register as usize]));
    &into[start..]
}

impl Sink for Drafter<'_> {
    #[inline(always)]
    fn accept(&mut self, registers: &[Symbol]) -> bool {
        let is_certain = || self.plan.slots.iter().all(|slot| slot.atom(registers) == FACT);
        match (self.head, self.head.atoms()) {
            (Head::Disjunction(_), []) => {
                let record = self.draft.batch.open();
                self.finish(record, Tag::Constraint, registers);
            }
            (Head::Disjunction(_) | Head::Domain(_) | Head::Candidate(_), [atom]) if is_certain() => {
                self.derive(atom, registers)
            }
            (Head::Disjunction(_), [atom]) => self.single_head(atom, Tag::Normal, registers),
            (Head::Choice(atom), _) => self.single_head(atom, Tag::Choice, registers),
            (Head::Directive(..), _) => self.directive(registers),
            (_, atoms) => self.disjunction(atoms, registers),
        }
        true
    }
}

impl Drafter<'_> {
    #[inline(always)]
    fn derive(&mut self, atom: &Atom, registers: &[Symbol]) {
        let start = self.draft.derived.len();
        let tuple = gather(&self.plan.outputs, registers, &mut self.draft.derived);
        if !self.expects_new_heads && self.store[atom.predicate].literal_of(tuple) == Some(FACT) {
            self.draft.derived.truncate(start);
        } else {
            self.draft.derived_count += 1;
        }
    }

    #[inline(always)]
    fn single_head(&mut self, atom: &Atom, tag: Tag, registers: &[Symbol]) {
        let record = self.draft.batch.open();
        if self.push_head(atom.predicate, &self.plan.outputs, record, registers) {
            self.finish(record, tag, registers);
        } else {
            self.draft.batch.abandon(record);
        }
    }

    fn disjunction(&mut self, atoms: &[Atom], registers: &[Symbol]) {
        let (requests, arguments) = (self.draft.requests.len(), self.draft.arguments.len());
        let record = self.draft.batch.open();
        self.draft.batch.push(atoms.len() as i32);
        let mut outputs = &self.plan.outputs[..];
        for atom in atoms {
            let own = outputs.split_off(..atom.arguments.len()).expect("one output for each argument");
            if !self.push_head(atom.predicate, own, record, registers) {
                self.draft.batch.abandon(record);
                self.draft.requests.truncate(requests);
                return self.draft.arguments.truncate(arguments);
            }
        }
        self.finish(record, Tag::Disjunction, registers);
    }

    /// The record is never written: it holds the terms and then the body for `Collected`.
    fn directive(&mut self, registers: &[Symbol]) {
        let record = self.draft.batch.open();
        self.plan
            .outputs
            .iter()
            .for_each(|&output| self.draft.batch.push(registers[output as usize].bits() as i32));
        self.finish(record, Tag::Constraint, registers);
    }

    /// Returns false if the atom is a fact, which makes the rule idle.
    #[inline(always)]
    fn push_head(
        &mut self,
        predicate: PredicateId,
        arguments: &[Register],
        record: usize,
        registers: &[Symbol],
    ) -> bool {
        let start = self.draft.arguments.len();
        let tuple = gather(arguments, registers, &mut self.draft.arguments);
        let known = if self.expects_new_heads { None } else { self.store[predicate].literal_of(tuple) };
        match known {
            Some(atom) => {
                self.draft.arguments.truncate(start);
                self.draft.batch.push(atom);
            }
            None => self.request(Role::Head, predicate, record),
        }
        known != Some(FACT)
    }

    #[inline(always)]
    fn request(&mut self, role: Role, predicate: PredicateId, record: usize) {
        let word = self.draft.batch.len() as u32;
        self.draft.requests.push(Request { role, predicate, record: record as u32, word });
        self.draft.batch.push(FACT);
    }

    /// Adds the body and closes the record.
    #[inline(always)]
    fn finish(&mut self, record: usize, tag: Tag, registers: &[Symbol]) {
        for slot in &self.plan.slots {
            match (slot.sign, slot.atom(registers)) {
                (_, FACT) => {}
                (Sign::Positive, atom) => self.draft.batch.push(atom),
                (Sign::Not, atom) if atom != UNNUMBERED => self.draft.batch.push(-atom),
                (sign, _) => {
                    gather(&slot.arguments, registers, &mut self.draft.arguments);
                    self.request(
                        if sign == Sign::Not { Role::Not } else { Role::NotNot },
                        slot.predicate,
                        record,
                    );
                }
            }
        }
        self.draft.batch.close(record, tag);
    }
}
