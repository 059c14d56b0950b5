//! The ground program in its final order. It owns the numbering of atoms.

use std::io::{self, Write};
use std::sync::Arc;

use super::pipeline::Pipeline;
use super::{Audit, Backend, Batch, Definitions, decode};
use crate::diagnostic::Span;
use crate::lazy::Constraint;
use crate::packed::GroundProgram;
use crate::store::Lit;
use crate::symbol::Symbols;
use crate::tuning::or_tiny;
use crate::workers::Workers;

/// The size at which a batch is worth a job of its own.
const BATCH_WORDS: usize = or_tiny(1 << 13, 64);

/// Takes batches as they are, for a solver in the same process.
pub(crate) trait PackedSink {
    fn append(&mut self, batch: &GroundProgram);
    /// As [`Backend::wants_names`].
    fn wants_names(&self) -> bool;
    /// Whether it passes the program on in a [format that asks for that](super::Format::stays_normal).
    fn stays_normal(&self) -> bool;
    /// As [`Backend::takes_lazy_constraints`].
    fn takes_lazy_constraints(&self) -> bool;
    fn lazy_constraint(&mut self, constraint: Constraint);
    /// Where it keeps the tables of decoupled constraints, if it wants to know whether facts violate them.
    fn decoupled_constraints(&mut self) -> Option<&mut Vec<Constraint>>;
}

pub(crate) enum Target<'a> {
    /// With the header, unless that has been written.
    Aspif(&'a mut dyn Write, &'a mut &'static [u8]),
    Backend(&'a mut dyn Backend),
    Packed(&'a mut dyn PackedSink),
}

impl<'a> Target<'a> {
    /// Shortens the lifetime, which `&mut dyn` does not allow by itself.
    pub fn reborrow<'b>(self) -> Target<'b>
    where
        'a: 'b,
    {
        match self {
            Target::Aspif(out, header) => Target::Aspif(out, header),
            Target::Backend(backend) => Target::Backend(backend),
            Target::Packed(sink) => Target::Packed(sink),
        }
    }
}

/// What follows a run of the engine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// More of the same step.
    Pause,
    /// The solver, and then perhaps another step.
    Step,
    /// Nothing.
    Program,
}

enum Sink<'a> {
    Aspif(Pipeline<'a>),
    Backend(&'a mut dyn Backend),
    Packed(&'a mut dyn PackedSink),
}

pub(crate) struct Stream<'a> {
    /// Statements written here have their final atom numbers.
    pub batch: Batch,
    pub wants_names: bool,
    /// Those that have left `batch`.
    sent_rules: u64,
    audit: Audit,
    /// The audit has read `batch` up to here.
    audited: usize,
    sink: Sink<'a>,
    symbols: Arc<Symbols>,
    workers: &'a Workers,
}

impl<'a> Stream<'a> {
    /// Goes on from `batch`, which knows the next atom.
    pub fn new(
        target: Target<'a>,
        batch: Batch,
        audit: Audit,
        symbols: Arc<Symbols>,
        workers: &'a Workers,
    ) -> Stream<'a> {
        let (wants_names, sink) = match target {
            Target::Aspif(out, header) => (false, Sink::Aspif(Pipeline::new(out, header))),
            Target::Backend(backend) => (backend.wants_names(), Sink::Backend(backend)),
            Target::Packed(sink) => (sink.wants_names(), Sink::Packed(sink)),
        };
        Stream { batch, wants_names, sent_rules: 0, audit, audited: 0, sink, symbols, workers }
    }

    /// What the next stream goes on from.
    pub fn hand_over(&mut self) -> (Batch, Option<Definitions>) {
        (Batch { next_atom: self.batch.next_atom, ..Batch::default() }, self.audit.definitions.take())
    }

    /// The audit of all that has been written.
    #[inline]
    pub fn audit(&mut self) -> &mut Audit {
        if self.audit.is_on() {
            let start = std::mem::replace(&mut self.audited, self.batch.len());
            self.audit.read(self.batch.records_from(start));
        }
        &mut self.audit
    }

    /// Names the source rule that the following statements come from.
    pub fn set_place(&mut self, place: Option<Span>) {
        self.audit().place = place;
    }

    pub fn rules(&self) -> u64 {
        self.sent_rules + self.batch.rule_count()
    }

    pub fn atoms(&self) -> u64 {
        self.batch.next_atom as u64 - 1
    }

    /// Numbers the helper atoms of a worker's batch, and returns what they have become.
    pub fn adopt_atoms(&mut self, batch: &mut Batch) -> impl Fn(Lit) -> Lit + use<> {
        let first = self.batch.next_atom;
        self.batch.next_atom += batch.local_atoms();
        batch.renumber(first)
    }

    pub fn append(&mut self, batch: Batch) -> io::Result<()> {
        if batch.len() < BATCH_WORDS / 2 {
            self.batch.append(&batch);
            return self.flush_if_full();
        }
        if !self.batch.is_empty() {
            self.flush()?;
        }
        if self.audit.is_on() {
            self.audit.read(batch.records());
        }
        self.send(batch.program)
    }

    #[inline]
    pub fn flush_if_full(&mut self) -> io::Result<()> {
        if self.batch.len() >= BATCH_WORDS { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.audit();
        self.audited = 0;
        let room = if self.batch.len() >= BATCH_WORDS { BATCH_WORDS * 5 / 4 } else { 0 };
        let full = std::mem::replace(&mut self.batch.program, GroundProgram::with_capacity(room));
        self.send(full)
    }

    fn send(&mut self, batch: GroundProgram) -> io::Result<()> {
        self.sent_rules += batch.rule_count();
        // The next checkpoint reports it, which says more than the solver would.
        if self.audit.has_failed() {
            return Ok(());
        }
        match &mut self.sink {
            Sink::Aspif(pipeline) => pipeline.submit(batch, &self.symbols, self.workers),
            Sink::Backend(backend) => decode::send(&batch, &self.symbols, *backend),
            Sink::Packed(sink) => {
                sink.append(&batch);
                Ok(())
            }
        }
    }

    pub fn takes_lazy_constraints(&self) -> bool {
        match &self.sink {
            Sink::Aspif(_) => false,
            Sink::Backend(backend) => backend.takes_lazy_constraints(),
            Sink::Packed(sink) => sink.takes_lazy_constraints(),
        }
    }

    /// As [`PackedSink::decoupled_constraints`].
    pub fn decoupled_constraints(&mut self) -> Option<&mut Vec<Constraint>> {
        if let Sink::Packed(sink) = &mut self.sink { sink.decoupled_constraints() } else { None }
    }

    /// The sink must [take it](Stream::takes_lazy_constraints).
    pub fn send_lazy(&mut self, constraint: Constraint) -> io::Result<()> {
        constraint.atoms().for_each(|atom| self.audit.note_use(atom));
        match &mut self.sink {
            Sink::Aspif(_) => unreachable!("a writer takes no lazy constraints"),
            Sink::Backend(backend) => backend.lazy_constraint(constraint)?,
            Sink::Packed(sink) => sink.lazy_constraint(constraint),
        }
        Ok(())
    }

    /// Spends idle time on batches that wait to be encoded.
    pub fn help(&self) {
        if let Sink::Aspif(pipeline) = &self.sink {
            while pipeline.help() {}
        }
    }

    /// Sends all that is left, and marks the step or the program as whole if it ends here.
    pub fn close(&mut self, ending: Ending) -> io::Result<()> {
        self.flush()?;
        match (&mut self.sink, ending) {
            (Sink::Aspif(pipeline), Ending::Pause) => pipeline.drain(),
            (Sink::Aspif(pipeline), Ending::Step | Ending::Program) => pipeline.end_step(),
            (Sink::Backend(_), Ending::Pause) | (Sink::Packed(_), _) => Ok(()),
            (Sink::Backend(backend), Ending::Step) => backend.end_step(),
            (Sink::Backend(backend), Ending::Program) => backend.finish(),
        }
    }
}
