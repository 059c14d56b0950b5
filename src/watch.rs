//! Limits, cancellation and progress: what may end a grounding early, and how it is seen meanwhile.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::diagnostic::{Location, Report};

/// clasp numbers atoms with 28 bits.
const MAX_ATOMS: u64 = (1 << 28) - 2;

/// Why a grounding ended early.
#[derive(Debug)]
pub(crate) enum Halt {
    Input(Report),
    Output(io::Error),
    Cancelled,
    TimeLimit(Duration),
    MemoryLimit(usize),
    RuleLimit(u64),
    /// More atoms than the solver takes, or more terms than symbols can tell apart.
    Capacity(&'static str),
}

impl From<io::Error> for Halt {
    fn from(error: io::Error) -> Halt {
        Halt::Output(error)
    }
}

impl From<Report> for Halt {
    fn from(report: Report) -> Halt {
        Halt::Input(report)
    }
}

/// A handle through which another thread follows a grounding, or cancels it.
///
/// ```
/// use asp_ground::{ErrorKind, Format, Monitor, Options, Program};
///
/// let mut program = Program::new();
/// program.add_source("endless.lp", "p(0). p(X+1) :- p(X).")?;
/// let monitor = Monitor::new();
/// let options = Options::new().monitor(monitor.clone());
/// let grounding = std::thread::spawn(move || program.write(Format::Aspif, &mut std::io::sink(), &options));
/// monitor.cancel();
/// assert_eq!(grounding.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), asp_ground::Error>(())
/// ```
#[derive(Clone, Default, Debug)]
pub struct Monitor(Arc<Shared>);

#[derive(Default, Debug)]
struct Shared {
    is_cancelled: AtomicBool,
    progress: Mutex<Progress>,
}

/// How far a grounding has come.
#[derive(Clone, Default, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The source rule at work.
    pub rule: Option<Location>,
    /// The ground rules and facts so far.
    pub ground_rules: u64,
    /// The memory that the tables and terms take.
    pub memory_bytes: usize,
}

impl Monitor {
    /// A monitor that is not cancelled.
    pub fn new() -> Monitor {
        Monitor::default()
    }

    /// Asks every grounding that has this monitor to stop soon, including later ones.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    /// Whether [`Monitor::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed)
    }

    /// The latest report. A grounding makes one about every hundredth of a second.
    pub fn progress(&self) -> Progress {
        self.0.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn publish(&self, progress: Progress) {
        *self.0.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }
}

#[derive(Clone, Default, Debug)]
pub(crate) struct Limits {
    pub time: Option<Duration>,
    pub memory: Option<usize>,
    pub rules: Option<u64>,
    pub monitor: Option<Monitor>,
}

pub(crate) struct Watch<'a> {
    pub limits: &'a Limits,
    pub started: Instant,
}

impl Watch<'_> {
    /// The checks that any thread can make at any time.
    pub fn check_time(&self) -> Result<(), Halt> {
        if self.limits.monitor.as_ref().is_some_and(Monitor::is_cancelled) {
            return Err(Halt::Cancelled);
        }
        self.limits
            .time
            .filter(|&limit| self.started.elapsed() > limit)
            .map_or(Ok(()), |limit| Err(Halt::TimeLimit(limit)))
    }

    pub fn check_memory(&self, bytes: usize) -> Result<(), Halt> {
        self.limits
            .memory
            .filter(|&limit| bytes > limit)
            .map_or(Ok(()), |limit| Err(Halt::MemoryLimit(limit)))
    }

    pub fn check_size(&self, rules: u64, atoms: u64) -> Result<(), Halt> {
        if atoms > MAX_ATOMS {
            return Err(Halt::Capacity("the ground program has more atoms than the solver can number"));
        }
        self.limits.rules.filter(|&limit| rules > limit).map_or(Ok(()), |limit| Err(Halt::RuleLimit(limit)))
    }
}
