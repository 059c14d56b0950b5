//! What a worker makes of the matches of a rule: ground rules, with a request for each atom whose
//! number is not at hand.

use crate::ir::{Atom, Head, PredicateId, Sign};
use crate::join::{Plan, Register, Sink, UNNUMBERED};
use crate::output::Batch;
use crate::packed::Tag;
use crate::store::{FACT, Store, Table};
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
    pub draft: &'a mut Draft,
}

#[inline(always)]
fn gather(from: &[Register], registers: &[Symbol], into: &mut Vec<Symbol>) {
    into.extend(from.iter().map(|&register| registers[register as usize]));
}

impl Draft {
    /// Empties what the commit has left.
    pub fn clear(&mut self) {
        self.derived.clear();
        self.derived_count = 0;
        self.requests.clear();
        self.arguments.clear();
    }

    /// Settles the heads that the tables already have, which spares the committing thread. In a
    /// pass of their own, the cache misses of these lookups overlap.
    pub fn look_up_heads(&mut self, head: &Head, store: &Store, has_projection: bool) {
        match head.atoms() {
            [] => {}
            [atom] => self.drop_known_facts(&store[atom.predicate]),
            // gringo keeps the atoms before the first fact, and only a known atom makes a `#project` count.
            _ if has_projection => {}
            _ => self.void_satisfied_disjunctions(store),
        }
        self.answer_head_requests(store);
    }

    fn drop_known_facts(&mut self, table: &Table) {
        let arity = table.arity();
        for start in (0..std::mem::take(&mut self.derived_count)).map(|number| number * arity) {
            if table.literal_of(&self.derived[start..start + arity]) != Some(FACT) {
                self.derived.copy_within(start..start + arity, self.derived_count * arity);
                self.derived_count += 1;
            }
        }
    }

    /// Keeps the requests that the tables cannot answer, with their arguments.
    fn answer_head_requests(&mut self, store: &Store) {
        let (mut read, mut kept) = (0, 0);
        self.requests.retain(|request| {
            let table = &store[request.predicate];
            let tuple = read..read + table.arity();
            read = tuple.end;
            let known = match request.role {
                Role::Head => table.literal_of(&self.arguments[tuple.clone()]),
                Role::Not | Role::NotNot => None,
            };
            match known {
                _ if self.batch.is_void(request.record as usize) => {}
                Some(FACT) => self.batch.void(request.record as usize),
                Some(atom) => self.batch.patch(request.word as usize, atom),
                None => {
                    self.arguments.copy_within(tuple, kept);
                    kept += table.arity();
                    return true;
                }
            }
            false
        });
    }

    fn void_satisfied_disjunctions(&mut self, store: &Store) {
        let mut arguments = &self.arguments[..];
        for request in &self.requests {
            let table = &store[request.predicate];
            let tuple = arguments.split_off(..table.arity()).expect("a tuple for each request");
            if request.role == Role::Head && table.literal_of(tuple) == Some(FACT) {
                self.batch.void(request.record as usize);
            }
        }
    }
}

impl Sink for Drafter<'_> {
    #[inline(always)]
    fn accept(&mut self, registers: &[Symbol]) -> bool {
        let is_certain = || self.plan.slots.iter().all(|slot| slot.atom(registers) == FACT);
        match (self.head, self.head.atoms()) {
            (Head::Disjunction(_), []) => self.rule(&[], Tag::Constraint, registers),
            (Head::Disjunction(_) | Head::Domain(_) | Head::Candidate(_), [_]) if is_certain() => {
                gather(&self.plan.outputs, registers, &mut self.draft.derived);
                self.draft.derived_count += 1;
            }
            (Head::Disjunction(_), atom @ [_]) => self.rule(atom, Tag::Normal, registers),
            (Head::Choice(_), atom) => self.rule(atom, Tag::Choice, registers),
            (Head::Directive(..), _) => self.directive(registers),
            (_, atoms) => self.rule(atoms, Tag::Disjunction, registers),
        }
        true
    }
}

impl Drafter<'_> {
    #[inline(always)]
    fn rule(&mut self, heads: &[Atom], tag: Tag, registers: &[Symbol]) {
        let record = self.draft.batch.open();
        if tag == Tag::Disjunction {
            self.draft.batch.push(heads.len() as i32);
        }
        gather(&self.plan.outputs, registers, &mut self.draft.arguments);
        heads.iter().for_each(|atom| self.request(Role::Head, atom.predicate, record));
        self.finish(record, tag, registers);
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
