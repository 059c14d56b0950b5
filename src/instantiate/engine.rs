//! One run, from the first fact to the end of the ground program.

use std::sync::Arc;

use hashbrown::HashMap;

use super::aggregate::AggregateGrounder;
use super::atoms::Atoms;
use super::directives::{Counted, DirectiveWriter, Instances};
use super::fixpoint::Fixpoint;
use super::history::History;
use super::import::Importer;
use super::ledger::Ledger;
use super::narrow;
use super::overflow;
use super::premises::Precedents;
use super::question::Surroundings;
use super::settings::Settings;
use super::settle;
use super::supervisor::Supervisor;
use super::theory::TheoryWriter;
use super::turn::Deferred;
use crate::analysis::{Component, Permissions};
use crate::diagnostic::{Report, Span};
use crate::ir::{AggregateKind, Node, Predicate, TheoryRole};
use crate::output::{Audit, Ending, Stream, Target};
use crate::rewrite::{Agenda, Decoupled, Turn, Written};
use crate::store::{Growth, Lit};
use crate::syntax::FactTable;
use crate::syntax::aspif::AspifProgram;
use crate::watch::Halt;

/// What a run grounds, besides the rules of its settings.
pub(crate) struct Work<'a> {
    pub components: &'a [Component],
    pub facts: Vec<FactTable>,
    pub ground_programs: Vec<Arc<AspifProgram>>,
}

/// What a run has done, whether or not it came to its end.
pub(crate) struct Summary {
    pub result: Result<(), Halt>,
    /// The source rule that was at work when the run failed.
    pub failed_rule: Option<Span>,
    pub ledger: Ledger,
    pub infos: Vec<Report>,
    pub ground_rules: u64,
    /// Of the user's predicates.
    pub facts: u64,
    pub atoms: u64,
    pub memory_bytes: usize,
}

/// Grounds the work and writes it to the target. Costs are booked to the accounts that the ledger has.
pub(crate) fn run(
    settings: Settings<'_>,
    work: Work<'_>,
    history: &mut History,
    target: Target<'_>,
    ledger: Ledger,
) -> Summary {
    let definitions = history.definitions.take().or_else(|| (!settings.is_last()).then(Default::default));
    let (batch, audit) = (std::mem::take(&mut history.pending), Audit::new(definitions));
    let stream = Stream::new(target.reborrow(), batch, audit, Arc::clone(settings.symbols), settings.workers);
    let mut engine = Engine {
        settings,
        atoms: Atoms::new(stream, &mut history.archive, &mut history.kept_facts, &mut history.complements),
        supervisor: Supervisor::new(&settings, ledger),
        directives: Instances::default(),
        deferred: Vec::new(),
        counted: &mut history.directives,
        theory: &mut history.theory,
        expiring: &mut history.expiring,
        latest: &mut history.latest,
        precedents: &mut history.precedents,
    };
    let result = engine.run(work);
    if result.is_ok() {
        (history.pending, history.definitions) = engine.atoms.stream.hand_over();
    }
    let summary = engine.into_summary(result);
    if summary.result.is_ok() && settings.ending == Ending::Step {
        history.end_step(settings.symbols);
    }
    summary
}

/// Owns the state of a run, and lends each part what it needs.
struct Engine<'a> {
    settings: Settings<'a>,
    atoms: Atoms<'a>,
    supervisor: Supervisor<'a>,
    directives: Instances,
    deferred: Vec<Deferred>,

    // These belong to the history.
    counted: &'a mut Counted,
    theory: &'a mut TheoryWriter,
    expiring: &'a mut Vec<Lit>,
    latest: &'a mut Vec<Growth>,
    precedents: &'a mut Precedents,
}

fn is_body_theory_atom(node: &Node) -> bool {
    matches!(node, Node::Aggregate(atom) if matches!(atom.kind, AggregateKind::Theory(TheoryRole::Body, _)))
}

fn is_theory_atom(work: &Deferred) -> bool {
    matches!(work, Deferred::Aggregate(atom) if atom.is_theory_atom())
}

impl<'a> Engine<'a> {
    fn run(&mut self, work: Work<'a>) -> Result<(), Halt> {
        let grounded = self.ground(work);
        self.supervisor.book_charge(&self.atoms);
        if self.settings.explains {
            self.supervisor.ledger.list_rewrites(&self.settings, &self.atoms.store);
        }
        self.atoms.return_tables();
        grounded?;
        self.settle()?;
        self.supervisor.checkpoint(&mut self.atoms)?;
        Ok(self.atoms.stream.close(self.settings.ending)?)
    }

    fn into_summary(self, result: Result<(), Halt>) -> Summary {
        let Engine { settings, atoms, supervisor, .. } = self;
        let memory_bytes = atoms.bytes() + settings.symbols.bytes() + supervisor.buffered_bytes;
        let failed_rule = supervisor.place();
        let (ledger, infos) = supervisor.into_records();
        Summary {
            result,
            failed_rule,
            ledger,
            infos,
            ground_rules: atoms.stream.rules(),
            facts: atoms.facts(),
            atoms: atoms.stream.atoms(),
            memory_bytes,
        }
    }

    fn ground(&mut self, work: Work<'a>) -> Result<(), Halt> {
        self.start_stream();
        self.load(work.facts)?;
        work.ground_programs.into_iter().try_for_each(|program| self.import(&program))?;
        self.ground_rules(work.components)?;
        // A theory atom in a body is only written if a statement uses it, so those come last.
        let (theory_atoms, others) = std::mem::take(&mut self.deferred).into_iter().partition(is_theory_atom);
        self.catch_up(others)?;
        self.write_directives()?;
        self.catch_up(theory_atoms)?;
        if !self.settings.is_last() {
            self.precedents.note_run(&self.settings);
            let named: Vec<_> = self.atoms.store.named().collect();
            named.into_iter().for_each(|(predicate, _)| self.atoms.store[predicate].forget_promises());
        }
        Ok(())
    }

    fn start_stream(&mut self) {
        let (program, stream) = (self.settings.program, &mut self.atoms.stream);
        for text in &program.theories {
            stream.batch.theory_definition(*text);
        }
        if program.nodes.iter().any(is_body_theory_atom) {
            let first_atom = stream.batch.peek_atom();
            stream.audit().track_uses(first_atom);
        }
    }

    /// Gives each predicate its table, and fills in the plain facts.
    fn load(&mut self, facts: Vec<FactTable>) -> Result<(), Halt> {
        let atoms = &mut self.atoms;
        for predicate in &self.settings.program.predicates {
            match *predicate {
                Predicate::User(signature) => atoms.borrow_table(signature),
                Predicate::Hidden(arity) => atoms.store.add_hidden(arity),
            };
        }
        let mut predicates: HashMap<_, _> =
            atoms.store.named().map(|(id, signature)| (signature, id)).collect();
        for FactTable { signature, rows, cells } in facts {
            let predicate = *predicates.entry(signature).or_insert_with(|| atoms.borrow_table(signature));
            let arity = signature.arity as usize;
            for row in 0..rows {
                atoms.add_fact(predicate, &cells[row * arity..][..arity]);
                atoms.stream.flush_if_full()?;
            }
            self.supervisor.checkpoint(atoms)?;
        }
        Ok(())
    }

    fn import(&mut self, program: &AspifProgram) -> Result<(), Halt> {
        let Engine { settings, atoms, supervisor, counted, theory, expiring, .. } = self;
        let mut importer =
            Importer { settings, atoms, supervisor, theory, vertices: &mut counted.vertices, expiring };
        self.precedents.externals.extend(importer.import(program)?.externals);
        Ok(())
    }

    fn fixpoint(&mut self) -> Fixpoint<'_, 'a> {
        let Engine { settings, atoms, supervisor, directives, deferred, .. } = self;
        Fixpoint { settings, atoms, supervisor, directives, deferred }
    }

    fn ground_rules(&mut self, components: &[Component]) -> Result<(), Halt> {
        let settings = self.settings;
        let permissions =
            &Permissions::new(settings.program, self.precedents.premises(&settings, &self.atoms));
        let mut agenda = Agenda::new(components, permissions, settings.strategy, &self.atoms.store);
        let mut result = Ok(());
        while result.is_ok()
            && let Some(Turn { component, nodes }) =
                agenda.next(&mut settings.workbench(&mut self.atoms.store))
        {
            result = self.fixpoint().ground(&nodes, Surroundings { component, permissions });
        }
        if settings.explains {
            self.supervisor.ledger.book_notes(agenda.explain(&self.atoms.store, settings.symbols));
        }
        result
    }

    fn catch_up(&mut self, deferred: Vec<Deferred>) -> Result<(), Halt> {
        for work in deferred {
            self.supervisor.enter_rule(work.origin(), &mut self.atoms);
            match work {
                Deferred::Aggregate(aggregate) => {
                    let Engine { settings, atoms, supervisor, theory, .. } = self;
                    settings.overflows.clear();
                    AggregateGrounder { settings, atoms, supervisor }.define_reserved(&aggregate, theory)?;
                    // The elements of any other have been joined, and their overflows judged, at its turn.
                    if settings.overflows.count() > 0 && !aggregate.depends_positively() {
                        overflow::confirm(
                            [&Node::Aggregate(aggregate)].into_iter(),
                            settings,
                            atoms,
                            supervisor,
                        )?;
                    }
                }
                Deferred::Decoupled(rule) => self.write_decoupled(rule)?,
            }
            self.supervisor.leave_rule(&mut self.atoms);
        }
        Ok(())
    }

    fn write_decoupled(&mut self, rule: Decoupled) -> Result<(), Halt> {
        let Written { lazy, is_saturated, reports } =
            rule.write(&mut self.settings.workbench(&mut self.atoms.store), &mut self.atoms.stream)?;
        self.supervisor.take_reports(reports)?;
        if let Some(mut constraint) = lazy {
            constraint.equip(self.settings.symbols, self.supervisor.place(), self.settings.sources);
            match self.atoms.stream.decoupled_constraints().filter(|_| is_saturated) {
                Some(decoupled) => decoupled.push(constraint),
                None => self.atoms.stream.send_lazy(constraint)?,
            }
        }
        self.supervisor.checkpoint(&mut self.atoms)
    }

    fn write_directives(&mut self) -> Result<(), Halt> {
        let Engine { settings, atoms, supervisor, counted, directives, .. } = self;
        DirectiveWriter { settings, atoms, supervisor, counted }.write(std::mem::take(directives))
    }

    fn settle(&mut self) -> Result<(), Halt> {
        let (archive, kept_facts, stream) = self.atoms.settled();
        let (growth, shown) = (archive.settle(), self.settings.program.shown.as_deref());
        if self.settings.has_narrow_terms {
            // Until the last run, the caller may name hidden atoms too.
            let named = shown.filter(|_| self.settings.is_last() || self.settings.spares_hidden_atoms);
            narrow::check_atoms(&growth, named, archive, self.settings.program, self.settings.symbols)?;
        }
        settle::forbid_contradictions(&growth, archive, stream)?;
        settle::show_atoms(&growth, shown, archive, kept_facts, stream, self.settings.watch)?;
        if !self.settings.is_last() {
            growth.iter().for_each(|rows| archive.record_homes(rows.clone()));
            *self.latest = growth;
        }
        Ok(())
    }
}
