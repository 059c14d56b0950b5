//! What one call of the grounder has written, in our atom numbers.
//!
//! It is held until the call ends. clingo takes an atom's name only with the atom's creation, and
//! until then it is not known which atoms are possible, or shown. A failed call so leaves the solver
//! as it was.

use crate::completion::RuleSet;
use crate::lazy::Constraint;
use crate::output::PackedSink;
use crate::packed::{GroundProgram, Record};
use crate::symbol::Symbol;

/// Which atoms get a name in clingo.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Naming {
    /// A user of the API may ask for any.
    #[default]
    All,
    /// Only clasp's output looks, and no other call follows.
    Shown,
    /// The same, for plain text. It prints a name as it is, so one name can hold all facts, and spare a
    /// symbol and an atom for each.
    ShownAsText,
}

#[derive(Default)]
pub(super) struct Recording {
    pub rules: RuleSet,
    pub lazy: Vec<Constraint>,
    /// Constraints that are also among the rules, in decoupled form.
    pub decoupled: Vec<Constraint>,
    /// If all atoms are named, which is done from the grounder's tables, only those with compound terms.
    pub shown_atoms: GroundProgram,
    /// All other statements.
    pub directives: GroundProgram,
    pub naming: Naming,
    pub takes_lazy: bool,
    pub stays_normal: bool,
    /// All statements, with the names of all atoms, if they are to be printed as text.
    pub printed: Option<GroundProgram>,
}

fn is_compound(term: Symbol) -> bool {
    term.place().is_some()
}

impl PackedSink for Recording {
    fn append(&mut self, batch: &GroundProgram) {
        self.printed.iter_mut().for_each(|printed| printed.append(batch));
        let mut records = batch.records();
        while let (start, Some(record)) = (records.position(), records.next()) {
            match record {
                Record::Constraint(body) => self.rules.add_constraint(body),
                Record::Rule(rule) => self.rules.add_rule(rule),
                Record::ShowAtom(row) if self.naming != Naming::All || row.arguments().any(is_compound) => {
                    self.shown_atoms.append_statement(batch, start..records.position());
                }
                Record::ShowAtom(_) | Record::Name(_) | Record::TheoryDefinition(_) => {}
                _ => self.directives.append_statement(batch, start..records.position()),
            }
        }
    }

    fn wants_names(&self) -> bool {
        self.printed.is_some()
    }

    fn stays_normal(&self) -> bool {
        self.stays_normal
    }

    fn takes_lazy_constraints(&self) -> bool {
        self.takes_lazy
    }

    fn lazy_constraint(&mut self, constraint: Constraint) {
        self.lazy.push(constraint);
    }

    fn decoupled_constraints(&mut self) -> Option<&mut Vec<Constraint>> {
        (self.naming == Naming::All).then_some(&mut self.decoupled)
    }
}
