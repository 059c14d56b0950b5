//! Limits, cancellation and progress: what may end a grounding early, and how it is seen meanwhile.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{fmt, io};

use crate::diagnostic::{Location, PinnedSpan, Report, Sources};
use crate::ir::{Origin, SourceRule};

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
#[derive(Clone, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Default)]
struct Shared {
    is_cancelled: AtomicBool,
    /// The rule's place is kept apart, and only looked up for somebody who asks.
    latest: Mutex<(Progress, Option<PinnedSpan>)>,
    callback: Option<Box<Callback>>,
}

type Callback = dyn Fn(&Monitor) + Send + Sync + RefUnwindSafe + UnwindSafe;

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("is_cancelled", &self.is_cancelled()).finish_non_exhaustive()
    }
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

    /// A monitor for a caller without a second thread. A grounding calls back whenever it looks for a
    /// cancellation, which is often and on any of its threads, the calling one included.
    pub fn with_callback(
        callback: impl Fn(&Monitor) + Send + Sync + RefUnwindSafe + UnwindSafe + 'static,
    ) -> Monitor {
        Monitor(Arc::new(Shared { callback: Some(Box::new(callback)), ..Shared::default() }))
    }

    /// Asks every grounding that has this monitor to stop soon, including later ones.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    /// Whether [`Monitor::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed)
    }

    pub(crate) fn poll(&self) -> bool {
        if let Some(callback) = &self.0.callback {
            callback(self);
        }
        self.is_cancelled()
    }

    /// Passes the latest report on, and tells whether the other monitor is cancelled.
    #[cfg(feature = "solve")]
    pub(crate) fn relay_to(&self, other: &Monitor) -> bool {
        let latest = self.0.latest.lock().unwrap_or_else(PoisonError::into_inner).clone();
        *other.0.latest.lock().unwrap_or_else(PoisonError::into_inner) = latest;
        other.poll()
    }

    /// The latest report. A grounding makes one about every hundredth of a second.
    pub fn progress(&self) -> Progress {
        let (progress, rule) = self.0.latest.lock().unwrap_or_else(PoisonError::into_inner).clone();
        Progress { rule: rule.map(|rule| rule.locate()), ..progress }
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
    /// Kept up to date by the engine, so that a thread deep in a long join can report it.
    pub state: State,
    /// The rules and facts of earlier steps under the same limits.
    pub earlier_rules: u64,
    published_rule: AtomicU32,
}

pub(crate) struct State {
    /// The [`Origin`] at work.
    pub rule: AtomicU32,
    pub ground_rules: AtomicU64,
    pub memory_bytes: AtomicUsize,
}

impl Watch<'_> {
    pub fn new(limits: &Limits) -> Watch<'_> {
        let no_rule = || AtomicU32::new(Origin::IMPLICIT.0);
        let state = State { rule: no_rule(), ground_rules: 0.into(), memory_bytes: 0.into() };
        Watch { limits, started: Instant::now(), state, earlier_rules: 0, published_rule: no_rule() }
    }

    /// Tells the monitor how far the grounding has come.
    pub fn publish(&self, rules: &[SourceRule], sources: &Sources) {
        let Some(monitor) = &self.limits.monitor else { return };
        let State { rule, ground_rules, memory_bytes } = &self.state;
        let (ground_rules, memory_bytes) =
            (self.earlier_rules + ground_rules.load(Relaxed), memory_bytes.load(Relaxed));
        let rule = rule.load(Relaxed);
        self.published_rule.store(rule, Relaxed);
        let place = rules.get(rule as usize).map(|rule| sources.pin(rule.span));
        *monitor.0.latest.lock().unwrap_or_else(PoisonError::into_inner) =
            (Progress { rule: None, ground_rules, memory_bytes }, place);
    }

    /// Whether the monitor was last told of another rule than the one at work.
    pub fn is_behind(&self) -> bool {
        self.limits.monitor.is_some() && self.published_rule.load(Relaxed) != self.state.rule.load(Relaxed)
    }

    /// The checks that any thread can make at any time.
    pub fn check_time(&self) -> Result<(), Halt> {
        if self.limits.monitor.as_ref().is_some_and(Monitor::poll) {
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
        self.limits
            .rules
            .filter(|&limit| self.earlier_rules + rules > limit)
            .map_or(Ok(()), |limit| Err(Halt::RuleLimit(limit)))
    }
}
