//! Grounds many instances against one prepared encoding, each to a file of its own.
//!
//! Processes never talk to each other. Names and shards follow from the list of instances alone, and
//! every file belongs to one instance, so shards can share a folder and any of them can be killed.

mod instances;
mod job;
mod names;
mod outcome;
mod record;
mod slot;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use asp_ground::{Category, Monitor, Program};
use indicatif::ProgressBar;

use crate::arguments::{Arguments, Limits};
use crate::console::{self, Console, Message, Reported};
use crate::exit::Exit;
use crate::load;
use crate::stdout::{self, Stdout};
use crate::system;
use crate::watchdog::Watchdog;
use job::Template;
use names::Instance;
use outcome::Outcome;
use slot::Folder;

const STACK_BYTES: usize = 256 << 20;
const BAR: &str = "{wide_bar} {human_pos}/{human_len} instances{msg}, {eta} left";

pub fn run(arguments: &Arguments, out_dir: &Path, console: &Console, stdout: &Stdout<'_>) -> Exit {
    // The limits are for each instance, not for the batch.
    let watchdog = Watchdog::new(Limits::default(), console, None);
    let work = || -> Result<Exit, Reported> {
        let encoding = prepare_encoding(arguments, console)?;
        let (folder, instances) = plan(arguments, out_dir, console)?;
        let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let jobs = arguments.batch.jobs.map_or(cores, NonZeroUsize::get).min(instances.len()).max(1);
        let threads = NonZeroUsize::new(arguments.grounding.threads).map_or(cores / jobs, NonZeroUsize::get);
        let monitor = watchdog.start_grounding();
        let options = arguments.options().threads(threads.max(1)).monitor(monitor.clone());
        let template = Template::new(encoding, options, folder, arguments);
        Ok(Batch::new(template, instances, monitor, console, stdout).run(jobs))
    };
    let exit = watchdog.guard(work, |_| {}).unwrap_or(Exit::Failure);
    watchdog.stop().map_or(exit, |stop| {
        let help = "`--resume` goes on from here".to_owned();
        console.messages([Message { help: Some(help), ..stop.message(None) }]);
        stop.exit()
    })
}

fn prepare_encoding(arguments: &Arguments, console: &Console) -> Result<Program, Reported> {
    let reads_stdin = load::names_stdin(&arguments.files);
    if reads_stdin && load::names_stdin(&arguments.batch.paths) {
        return Err(console.fail("standard input cannot be both the encoding and the list of instances"));
    }
    let stdin = reads_stdin.then(|| load::read_stdin(console)).transpose()?;
    let mut encoding = Program::with_digest();
    load::load(&mut encoding, &arguments.program, &arguments.files, stdin, console)?;
    let mut diagnostics = load::prepare(&mut encoding, console)?;
    // Which predicates are undefined is only known with an instance.
    diagnostics.retain(|diagnostic| diagnostic.category != Category::AtomUndefined);
    console.diagnostics(&diagnostics);
    Ok(encoding)
}

/// Where the outputs go, and this shard's instances.
fn plan(
    arguments: &Arguments,
    out_dir: &Path,
    console: &Console,
) -> Result<(Folder, Vec<Instance>), Reported> {
    let folder = Folder::create(out_dir, arguments.output.format()).map_err(|error| {
        console.fail(format!("cannot create the folder `{}`: {error}", out_dir.display()))
    })?;
    let mut instances = names::assign(instances::find(arguments, &folder, console)?);
    if let Some(shard) = arguments.batch.shard {
        instances.retain(|instance| instance.is_in(shard));
    }
    Ok((folder, instances))
}

/// On a small stack the library maps a large one of its own, several times for each instance. That
/// is left to it where address space is limited, as it knows how much to take.
fn job_thread() -> thread::Builder {
    let builder = thread::Builder::new();
    if system::address_space().is_some() { builder } else { builder.stack_size(STACK_BYTES) }
}

struct Batch<'a> {
    template: Template,
    instances: Vec<Instance>,
    monitor: Monitor,
    console: &'a Console,
    stdout: &'a Stdout<'a>,
    bar: Option<&'a ProgressBar>,
    next: AtomicUsize,
    failures: AtomicUsize,
    /// Set once the results can no longer be printed.
    lost_stdout: OnceLock<Exit>,
}

impl<'a> Batch<'a> {
    fn new(
        template: Template,
        instances: Vec<Instance>,
        monitor: Monitor,
        console: &'a Console,
        stdout: &'a Stdout<'a>,
    ) -> Batch<'a> {
        let bar = console.progress(BAR).inspect(|bar| bar.set_length(instances.len() as u64));
        let (next, failures, lost_stdout) = Default::default();
        Batch { template, instances, monitor, console, stdout, bar, next, failures, lost_stdout }
    }

    fn run(&self, jobs: usize) -> Exit {
        let started = thread::scope(|scope| {
            let start = || job_thread().spawn_scoped(scope, || self.work());
            (0..jobs).map_while(|_| start().ok()).count()
        });
        if started == 0 {
            self.work();
        }
        let exit = if self.failures.load(Relaxed) == 0 { Exit::Success } else { Exit::Failure };
        self.lost_stdout.get().copied().unwrap_or(exit)
    }

    fn work(&self) {
        while !self.monitor.is_cancelled()
            && let Some(instance) = self.instances.get(self.next.fetch_add(1, Relaxed))
        {
            if let Some(outcome) = self.template.ground(instance) {
                self.publish(outcome);
            }
        }
    }

    fn publish(&self, mut outcome: Outcome) {
        outcome.limit_messages(self.console);
        if outcome.has_failed() {
            let failures = self.failures.fetch_add(1, Relaxed) + 1;
            self.bar.inspect(|bar| bar.set_message(format!(", {failures} failed")));
            self.console.messages(outcome.errors());
        }
        if let Err(error) = { self.stdout }.write_all(console::json_line(&outcome).as_bytes()) {
            self.lost_stdout.get_or_init(|| stdout::report_failure(&error, self.console));
            self.monitor.cancel();
        }
        self.bar.inspect(|bar| bar.inc(1));
    }
}
