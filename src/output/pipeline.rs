//! Encodes batches on whichever thread is free, and writes the text in order.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

use super::aspif;
use super::digits::Text;
use crate::packed::GroundProgram;
use crate::symbol::Symbols;
use crate::workers::Workers;

/// How much text may wait for each worker. This bounds the memory of the output.
const BACKLOG_BYTES_PER_WORKER: usize = 400 << 10;
const MAX_BATCHES_PER_WORKER: usize = 12;
/// Starting and ending the threads takes about as long as encoding this many batches.
const BATCHES_BEFORE_THREADS: usize = 16;

/// Whoever holds a job's lock encodes it.
struct Job {
    /// The loan of the symbols ends with the work, so that the next step can write to them.
    batch: Option<(GroundProgram, Arc<Symbols>)>,
    text: Text,
}

impl Job {
    fn encode(&mut self) {
        if let Some((batch, symbols)) = self.batch.take() {
            aspif::encode(&batch, &symbols, &mut self.text);
        }
    }
}

pub(super) struct Pipeline<'a> {
    out: &'a mut dyn Write,
    /// Empty once it is written.
    header: &'a mut &'static [u8],
    jobs: VecDeque<Arc<Mutex<Job>>>,
    spare: Vec<Text>,
    submitted: usize,
    /// The size of the latest text, as a guess at the next.
    text_bytes: usize,
}

impl<'a> Pipeline<'a> {
    pub fn new(out: &'a mut dyn Write, header: &'a mut &'static [u8]) -> Pipeline<'a> {
        Pipeline { out, header, jobs: VecDeque::new(), spare: Vec::new(), submitted: 0, text_bytes: 0 }
    }

    pub fn submit(
        &mut self,
        batch: GroundProgram,
        symbols: &Arc<Symbols>,
        workers: &Workers,
    ) -> io::Result<()> {
        self.out.write_all(std::mem::take(self.header))?;
        self.submitted += 1;
        let batch = Some((batch, Arc::clone(symbols)));
        let job = Arc::new(Mutex::new(Job { batch, text: self.spare.pop().unwrap_or_default() }));
        self.jobs.push_back(Arc::clone(&job));
        let Some(pool) = (self.submitted > BATCHES_BEFORE_THREADS).then(|| workers.pool()).flatten() else {
            return self.write_all_but(0);
        };
        pool.spawn_fifo(move || _ = job.try_lock().map(|mut job| job.encode()));
        let per_worker = (BACKLOG_BYTES_PER_WORKER / self.text_bytes.max(1)).clamp(1, MAX_BATCHES_PER_WORKER);
        self.write_all_but(per_worker * workers.count())
    }

    /// Encodes one batch that no other thread has started on, from the far end of the queue.
    pub fn help(&self) -> bool {
        let mut unclaimed = self.jobs.iter().rev().filter_map(|job| job.try_lock().ok());
        unclaimed.find(|job| job.batch.is_some()).map(|mut job| job.encode()).is_some()
    }

    /// Writes what is ready, and works or waits until no more than `backlog` jobs are left.
    fn write_all_but(&mut self, backlog: usize) -> io::Result<()> {
        while let Some(first) = self.jobs.front() {
            let is_ready = first.try_lock().is_ok_and(|job| job.batch.is_none());
            if !is_ready && self.jobs.len() <= backlog {
                break;
            }
            if is_ready || !self.help() {
                let mut text = std::mem::take(&mut first.lock().unwrap_or_else(PoisonError::into_inner).text);
                self.jobs.pop_front();
                self.out.write_all(text.as_bytes())?;
                self.text_bytes = text.as_bytes().len();
                text.clear();
                self.spare.push(text);
            }
        }
        Ok(())
    }

    pub fn drain(&mut self) -> io::Result<()> {
        self.write_all_but(0)
    }

    pub fn end_step(&mut self) -> io::Result<()> {
        self.drain()?;
        self.out.write_all(aspif::END)?;
        self.out.flush()
    }
}
