//! The atoms of a [`Grounder`] between its steps: reading them, and telling it what happened elsewhere.

use super::grounding::{find_table, spell_predicate};
use super::{Error, Grounder};
use crate::output::ExternalValue;
use crate::store::{FACT, Table};
use crate::symbol::{Signature, Term, Value};

/// An atom that may be true.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Atom<'a> {
    /// The atom as written.
    pub term: Term<'a>,
    /// Its number in the ground program, or `None` for a fact.
    pub number: Option<i32>,
    /// Whether its truth comes from outside: it was declared external, and has had neither rules nor a release.
    pub is_external: bool,
}

impl Atom<'_> {
    /// Whether it is true in every answer set, as far as the grounder knows.
    pub fn is_fact(&self) -> bool {
        self.number.is_none()
    }
}

impl Grounder {
    /// The name and arity of each predicate that has been mentioned, as [`Grounder::atoms`] takes them.
    pub fn predicates(&self) -> impl Iterator<Item = (String, usize)> {
        self.history
            .archive
            .iter()
            .map(|(signature, _)| spell_predicate(signature, &self.program.input.symbols))
    }

    /// The atoms of a predicate, in the order of their derivation. Write `-p` for the classical negation of `p`.
    pub fn atoms(&self, name: &str, arity: usize) -> impl Iterator<Item = Atom<'_>> + use<'_> {
        let found = find_table(name, arity, &self.history.archive, &self.program.input.symbols);
        found.into_iter().flat_map(move |(signature, table)| {
            (0..table.len()).map(move |row| self.row(signature, table, row))
        })
    }

    /// The atoms that the latest call of [`ground`](Grounder::ground) has added, with those declared
    /// just before it. Ask before the step ends.
    pub fn latest_atoms(&self) -> impl Iterator<Item = Atom<'_>> {
        self.history.latest.iter().flat_map(move |(signature, rows)| {
            let table = self.history.archive.get(*signature).expect("it has grown");
            rows.clone().map(move |row| self.row(*signature, table, row))
        })
    }

    /// Looks an atom up. `None` means that it is false.
    pub fn find(&self, atom: &Value) -> Option<Atom<'_>> {
        let (signature, arguments) = atom.find_parts(&self.program.input.symbols)?;
        let table = self.history.archive.get(signature)?;
        Some(self.row(signature, table, table.find(&arguments)?))
    }

    /// The atom that has this number. `None` for a helper, and perhaps for a fact or a false atom.
    pub fn atom(&self, number: i32) -> Option<Atom<'_>> {
        let (signature, row) = self.history.archive.locate(number)?;
        // A function that panicked has taken its tables with it.
        let table = self.history.archive.get(signature).filter(|table| row < table.len())?;
        Some(self.row(signature, table, row))
    }

    fn row<'a>(&'a self, signature: Signature, table: &'a Table, row: u32) -> Atom<'a> {
        let number = Some(table.literal(row)).filter(|&atom| atom != FACT);
        let is_external = number.is_some_and(|atom| self.history.is_external(atom));
        Atom { term: Term::row(&self.program.input.symbols, signature, table.row(row)), number, is_external }
    }

    /// Lets later rules match an atom whose own rules the caller gives to the solver. Returns its
    /// number, which is new unless the atom was known, or `None` if it is a fact.
    pub fn declare_atom(&mut self, atom: &Value) -> Result<Option<i32>, Error> {
        let (signature, arguments) = self.program.intern_atom(atom)?;
        Ok(Some(self.history.declare_atom(signature, &arguments)).filter(|&number| number != FACT))
    }

    /// Lets later rules take an atom for a fact. If it has a number, the caller must have made that true.
    pub fn declare_fact(&mut self, atom: &Value) -> Result<(), Error> {
        let (signature, arguments) = self.program.intern_atom(atom)?;
        self.history.declare_fact(signature, &arguments);
        Ok(())
    }

    /// Makes an atom external, as `#external` does. Returns false, and does nothing, if it has
    /// rules or is an ordinary atom of an earlier step.
    pub fn declare_external(&mut self, number: i32, value: ExternalValue) -> bool {
        self.history.make_external(number) && self.assign_external(number, value)
    }

    /// Sets the truth of an external, or releases it. The output hears of it with the next call
    /// that it is given to. Returns false, and does nothing, if the atom is not external.
    pub fn assign_external(&mut self, number: i32, value: ExternalValue) -> bool {
        self.history.assign_external(number, value)
    }

    /// Takes note that the solver has dropped all costs, so that a tuple of an earlier step counts again.
    pub fn forget_costs(&mut self) {
        self.history.forget_costs();
    }

    /// Takes literals that the solver has found to hold for good, whatever later steps add. True
    /// atoms become facts and false ones are forgotten, so later steps shrink. Numbers of helpers
    /// are ignored.
    pub fn fix(&mut self, literals: &[i32]) {
        if !self.has_failed {
            self.history.fix(literals, &self.program.input.symbols);
        }
    }
}
