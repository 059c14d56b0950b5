//! Grounds one instance of a batch.

use std::io::{self, BufWriter, Write};
use std::panic::{self, AssertUnwindSafe};
use std::time::Instant;

use asp_ground::{Error, ErrorKind, Format, Options, Program, Statistics};
use xxhash_rust::xxh3::xxh3_128;

use super::names::Instance;
use super::outcome::{Cause, Failure, Outcome, Success};
use super::record::{self, Record, Sizes, Tally};
use super::slot::{Folder, Slot};
use crate::arguments::{Arguments, Limits, ProgramArguments};
use crate::console::Message;
use crate::watchdog::Stop;

/// A small output takes one write.
const BUFFER_BYTES: usize = 32 << 10;

/// What all instances share.
pub struct Template {
    encoding: Program,
    options: Options,
    limits: Limits,
    format: Format,
    folder: Folder,
    resumes: bool,
    /// All that decides an output's bytes, apart from what [`Program::digest`] covers.
    settings: String,
}

impl Template {
    pub fn new(encoding: Program, options: Options, folder: Folder, arguments: &Arguments) -> Template {
        let ProgramArguments {
            constants: _in_the_digest,
            show_preds,
            decouple_part,
            rewrite_minimize,
            preserve_facts,
            keep_facts,
        } = &arguments.program;
        let program = (show_preds, decouple_part, rewrite_minimize, preserve_facts, keep_facts);
        let (format, strategy) = (arguments.output.format(), arguments.grounding.strategy);
        let settings = format!("{:?}", (env!("CARGO_PKG_VERSION"), format, strategy, program));
        let (limits, resumes) = (arguments.limits, arguments.batch.resume);
        Template { encoding, options, limits, format, folder, resumes, settings }
    }

    /// `None` if the batch was cancelled meanwhile.
    pub fn ground(&self, instance: &Instance) -> Option<Outcome> {
        let (started, slot) = (Instant::now(), self.folder.slot(&instance.name));
        // Instances share nothing that changes, so even a bug in the grounder fails only one.
        let result = panic::catch_unwind(AssertUnwindSafe(|| self.attempt(instance, &slot, started)))
            .unwrap_or_else(|_| Err(Failure::new(Cause::Bug, "`ground` has a bug and panicked".to_owned())));
        match &result {
            Ok(_) => {}
            Err(Failure { cause: Cause::Cancelled, .. }) => {
                slot.remove_temporary();
                return None;
            }
            Err(_) => slot.clear(),
        }
        Some(Outcome::new(&instance.path, &slot.output, started.elapsed(), result))
    }

    fn attempt(&self, instance: &Instance, slot: &Slot, started: Instant) -> Result<Success, Failure> {
        let mut program = self.encoding.clone();
        // Only reading the instance tells which files it includes today.
        program.add_file(&instance.path).map_err(|error| self.failure(&error))?;
        let fingerprint = self.fingerprint(&program);
        if let Some(record) = self.resumes.then(|| slot.finished(&fingerprint)).flatten() {
            slot.remove_temporary();
            return Ok(Success { was_skipped: true, sizes: record.sizes, messages: Vec::new() });
        }

        let unwritable = |error: io::Error| {
            Failure::new(Cause::Output, format!("cannot write `{}`: {error}", slot.output.display()))
        };
        let mut out = Tally::new(BufWriter::with_capacity(BUFFER_BYTES, slot.begin().map_err(unwritable)?));
        let grounding = program
            .write(self.format, &mut out, &self.options_since(started))
            .map_err(|error| self.failure(&error))?;
        out.flush().map_err(unwritable)?;

        let Statistics { ground_rules, facts, atoms, .. } = *grounding.statistics();
        let sizes = Sizes { ground_rules, facts, atoms, bytes: out.bytes };
        let record = Record::new(fingerprint, out.hash(), sizes);
        drop(out);
        slot.commit(&record).map_err(unwritable)?;
        let messages = grounding.diagnostics().iter().map(Message::from).collect();
        Ok(Success { was_skipped: false, sizes, messages })
    }

    fn fingerprint(&self, program: &Program) -> String {
        record::hexadecimal(xxh3_128(format!("{} {:?}", self.settings, program.digest()).as_bytes()))
    }

    /// Reading the instance counts towards its time.
    fn options_since(&self, started: Instant) -> Options {
        match self.limits.time() {
            Some(limit) => self.options.clone().time_limit(limit.saturating_sub(started.elapsed())),
            None => self.options.clone(),
        }
    }

    fn failure(&self, error: &Error) -> Failure {
        let cause = match error.kind() {
            ErrorKind::Output => Cause::Output,
            ErrorKind::Cancelled => Cause::Cancelled,
            ErrorKind::TimeLimit => Cause::TimeLimit,
            ErrorKind::MemoryLimit => Cause::MemoryLimit,
            ErrorKind::RuleLimit => Cause::RuleLimit,
            _ => Cause::Input,
        };
        Failure { cause, messages: Stop::messages(Stop::behind(error, &self.limits, None), error).collect() }
    }
}
