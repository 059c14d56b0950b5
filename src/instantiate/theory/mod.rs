//! Finds the elements of theory atoms, writes the atoms, and ties them to their rules.

mod collect;
mod ids;
mod writer;

use super::atoms::Atoms;
use super::settings::Settings;
use super::supervisor::Supervisor;
use crate::ir::{Aggregate, PredicateId, Sign, TheoryRole};
use crate::store::{FACT, Lit};
use crate::symbol::Name;
use crate::watch::Halt;
use collect::{Collect, Contents, Waves};
pub(super) use collect::{Element, Workspace};
pub(super) use writer::TheoryWriter;

pub(super) struct TheoryGrounder<'e, 'a> {
    pub settings: &'e Settings<'a>,
    pub atoms: &'e mut Atoms<'a>,
    pub supervisor: &'e mut Supervisor<'a>,
    pub writer: &'e mut TheoryWriter,
}

impl TheoryGrounder<'_, '_> {
    /// Writes an atom for each row of `predicate`, whose elements `collect` finds from its globals.
    pub fn write_atoms(
        &mut self,
        aggregate: &Aggregate,
        role: TheoryRole,
        operator: Option<Name>,
        predicate: PredicateId,
        collect: &Collect<'_>,
    ) -> Result<(), Halt> {
        let (table, audit) = (&self.atoms.store[predicate], self.atoms.stream.audit());
        // The solver would leave the atom of a dropped instance free, and repeat each answer set.
        let is_due = |&row: &u32| role != TheoryRole::Body || audit.is_used(table.literal(row));
        let due: Vec<u32> = (0..table.len()).filter(is_due).collect();
        let (mut waves, mut bounds) = (Waves::new(&due), Vec::new());
        while let Some(jobs) = waves.next() {
            let (context, globals) = (self.settings.context(&self.atoms.store), aggregate.globals.len());
            let run =
                |rows: &&[u32]| Contents::collect(rows, &context.store[predicate], globals, context, collect);
            let results = self.settings.workers.map(&jobs, run, || self.atoms.stream.help());
            waves.learn(&jobs, &results);
            for (rows, mut contents) in jobs.into_iter().zip(results) {
                self.supervisor.take_reports(std::mem::take(&mut contents.reports))?;
                self.supervisor.ledger.join_steps += contents.work;
                contents.replace_placeholders(self.atoms);
                for (&row, elements) in rows.iter().zip(contents.iter()) {
                    self.atoms.store[predicate].row(row)[globals..].clone_into(&mut bounds);
                    let (symbols, batch) = (self.settings.symbols, &mut self.atoms.stream.batch);
                    // One atom may have millions. If they are cut short, the next checkpoint fails.
                    let goes_on = |number: usize| number % 1024 != 1023 || !(self.settings.should_stop)();
                    let elements =
                        elements.enumerate().map_while(|(number, next)| goes_on(number).then_some(next));
                    let content =
                        self.writer.content(elements, &bounds, operator, aggregate.span, symbols, batch)?;
                    let atom = self.writer.write_atom(&content, role, batch);
                    self.tie_atom(atom, self.atoms.store[predicate].literal(row), role, aggregate.sign);
                    self.atoms.stream.flush_if_full()?;
                }
                self.supervisor.checkpoint(self.atoms)?;
            }
        }
        Ok(())
    }

    /// `own` stands for the atom in its rule: it is the body of a head, or the literal in a body.
    fn tie_atom(&mut self, atom: Lit, own: Lit, role: TheoryRole, sign: Sign) {
        let batch = &mut self.atoms.stream.batch;
        match (role, sign) {
            (TheoryRole::Directive, _) => {}
            (TheoryRole::Head, _) => batch.rule(atom, &[own][..usize::from(own != FACT)]),
            (TheoryRole::Body, Sign::Positive) => batch.rule(own, &[atom]),
            (TheoryRole::Body, Sign::Not) => batch.rule(own, &[-atom]),
            (TheoryRole::Body, Sign::NotNot) => {
                let literal = self.atoms.double_negation(atom);
                self.atoms.stream.batch.rule(own, &[literal]);
            }
        }
    }
}
