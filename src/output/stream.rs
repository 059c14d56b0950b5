//! The ground program in its final order. It owns the numbering of atoms.

use std::io::{self, Write};
use std::sync::Arc;

use super::pipeline::Pipeline;
use super::{Backend, Batch, decode};
use crate::store::Lit;
use crate::symbol::Symbols;
use crate::tuning::or_tiny;
use crate::workers::Workers;

/// The size at which a batch is worth a job of its own.
const BATCH_WORDS: usize = or_tiny(1 << 13, 64);

pub(crate) enum Target<'a> {
    Aspif(&'a mut dyn Write),
    Backend(&'a mut dyn Backend),
}

impl<'a> Target<'a> {
    /// Shortens the lifetime, which `&mut dyn` does not allow by itself.
    pub fn reborrow<'b>(self) -> Target<'b>
    where
        'a: 'b,
    {
        match self {
            Target::Aspif(out) => Target::Aspif(out),
            Target::Backend(backend) => Target::Backend(backend),
        }
    }
}

enum Sink<'a> {
    Aspif(Pipeline<'a>),
    Backend(&'a mut dyn Backend),
}

pub(crate) struct Stream<'a> {
    /// Statements written here have their final atom numbers.
    pub batch: Batch,
    pub wants_names: bool,
    sink: Sink<'a>,
    symbols: Arc<Symbols>,
    workers: &'a Workers,
}

impl<'a> Stream<'a> {
    pub fn new(target: Target<'a>, symbols: Arc<Symbols>, workers: &'a Workers) -> Stream<'a> {
        let (wants_names, sink) = match target {
            Target::Aspif(out) => (false, Sink::Aspif(Pipeline::new(out))),
            Target::Backend(backend) => (backend.wants_names(), Sink::Backend(backend)),
        };
        Stream { batch: Batch { next_atom: 1, ..Batch::default() }, wants_names, sink, symbols, workers }
    }

    pub fn rules(&self) -> u64 {
        self.batch.rules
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
        self.batch.rules += batch.rules;
        if batch.len() < BATCH_WORDS / 2 {
            self.batch.words.extend_from_slice(&batch.words);
            return self.flush_if_full();
        }
        if !self.batch.words.is_empty() {
            self.flush()?;
        }
        self.send(batch)
    }

    #[inline]
    pub fn flush_if_full(&mut self) -> io::Result<()> {
        if self.batch.len() >= BATCH_WORDS { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        let room = if self.batch.len() >= BATCH_WORDS { BATCH_WORDS * 5 / 4 } else { 0 };
        let words = std::mem::replace(&mut self.batch.words, Vec::with_capacity(room));
        self.send(Batch { words, ..Batch::default() })
    }

    fn send(&mut self, batch: Batch) -> io::Result<()> {
        match &mut self.sink {
            Sink::Aspif(pipeline) => pipeline.submit(batch, &self.symbols, self.workers),
            Sink::Backend(backend) => decode::send(&batch, &self.symbols, *backend),
        }
    }

    /// Spends idle time on batches that wait to be encoded.
    pub fn help(&self) {
        if let Sink::Aspif(pipeline) = &self.sink {
            while pipeline.help(&self.symbols) {}
        }
    }

    /// Marks the program as whole.
    pub fn finish(&mut self) -> io::Result<()> {
        self.flush()?;
        match &mut self.sink {
            Sink::Aspif(pipeline) => pipeline.finish(&self.symbols),
            Sink::Backend(backend) => backend.finish(),
        }
    }
}
