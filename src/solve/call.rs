//! One call from outside, and what may end it early: its caller, or a lack of memory.

use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use super::clingo::Symbol;
use super::{Error, Result, Route, lock};
use crate::headroom::Headroom;
use crate::syntax::Permit;
use crate::{Grounded, Monitor};

/// Soon enough for Ctrl-C, and rare enough that waiting for Python's lock costs little.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// Too short to fill [`SPARE_BYTES`].
const MEASURING_INTERVAL: Duration = Duration::from_millis(1);
/// For what is allocated between two measurements, and for reporting the failure.
const SPARE_BYTES: usize = 8 << 20;
const LEAST_RESERVED_BYTES: usize = SPARE_BYTES / 8;

/// The caller's side of a call. All methods run on the calling thread, and an error ends the call.
pub trait Host: Send + Sync {
    /// Asked ten times a second during long work. A grounding lends its monitor.
    fn poll(&self, grounding: Option<&Monitor>) -> Result<()>;

    /// Those of these names of `@` terms that it has a function for.
    fn functions(&self, _names: &[&str]) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// The values of a call of one of those.
    fn call(&self, _name: &str, _arguments: &[Symbol]) -> Result<Vec<Symbol>> {
        Ok(Vec::new())
    }

    /// Takes the messages and costs of a grounding. The control is free by then.
    fn grounded(&self, grounded: Grounded) -> Result<()>;

    /// Takes the routes of a step, just before its search.
    fn handed_over(&self, routes: Vec<Route>) -> Result<()>;
}

#[derive(Clone)]
pub(super) struct Call(Arc<Shared>);

struct Shared {
    host: Arc<dyn Host>,
    thread: ThreadId,
    started: Instant,
    /// `None` if the memory has no limit.
    first_headroom: Option<Headroom>,
    /// What every check requires, since our own tables may yet grow by it.
    kept_free: AtomicUsize,
    next_poll: Deadline,
    next_measurement: Deadline,
    /// The first reason to stop that had to pass through the grounder or the solver.
    failure: Mutex<Option<Error>>,
}

/// In microseconds since the start of the call.
struct Deadline(AtomicU64);

impl Deadline {
    fn after(time: Duration) -> Deadline {
        Deadline((time.as_micros() as u64).into())
    }

    /// Tells whether it has passed, and if so sets the next one.
    fn renew(&self, now: Duration, interval: Duration) -> bool {
        let is_due = now.as_micros() as u64 >= self.0.load(Relaxed);
        if is_due {
            self.0.store((now + interval).as_micros() as u64, Relaxed);
        }
        is_due
    }
}

impl Call {
    pub fn new(host: Arc<dyn Host>) -> Call {
        Call(Arc::new(Shared {
            host,
            thread: thread::current().id(),
            started: Instant::now(),
            first_headroom: Headroom::measure(),
            kept_free: AtomicUsize::new(0),
            next_poll: Deadline::after(POLL_INTERVAL),
            next_measurement: Deadline::after(Duration::ZERO),
            failure: Mutex::new(None),
        }))
    }

    pub fn host(&self) -> &dyn Host {
        &*self.0.host
    }

    pub fn is_memory_limited(&self) -> bool {
        self.0.first_headroom.is_some()
    }

    /// Fails unless this many bytes can be had. clingo's own allocations need no such care.
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        self.require(|_| bytes)
    }

    /// The same, and from now on. It is for what we allocate bit by bit, while clingo takes memory too.
    pub fn keep_free(&self, bytes: usize) -> Result<()> {
        self.0.kept_free.fetch_max(bytes, Relaxed);
        self.reserve(bytes)
    }

    fn require(&self, needed: impl FnOnce(Headroom) -> usize) -> Result<()> {
        match self.is_memory_limited().then(Headroom::measure).flatten() {
            Some(now) if now.left < SPARE_BYTES.saturating_add(needed(now)) => Err(Error::OutOfMemory),
            _ => Ok(()),
        }
    }

    /// For long work outside the grounder. It reads the clock, and any thread may call it.
    pub fn check(&self) -> Result<()> {
        self.check_with(None, |_| self.0.kept_free.load(Relaxed))
    }

    fn check_with(&self, grounding: Option<&Monitor>, needed: impl FnOnce(Headroom) -> usize) -> Result<()> {
        let Shared { host, thread, started, next_poll, next_measurement, .. } = &*self.0;
        let now = started.elapsed();
        if self.is_memory_limited() && next_measurement.renew(now, MEASURING_INTERVAL) {
            self.require(needed)?;
        }
        if thread::current().id() == *thread && next_poll.renew(now, POLL_INTERVAL) {
            host.poll(grounding)?;
        }
        Ok(())
    }

    /// By how much the process has grown during the call. Zero if the memory has no limit.
    pub fn growth(&self) -> usize {
        self.is_memory_limited().then(Headroom::measure).flatten().map_or(0, |now| self.growth_until(now))
    }

    fn growth_until(&self, now: Headroom) -> usize {
        now.resident.saturating_sub(self.0.first_headroom.map_or(0, |first| first.resident))
    }

    /// Whether tables that have started with this many bytes may go on growing. If not, the reason is kept.
    fn allows_growth(&self, earlier_bytes: usize, grounding: Option<&Monitor>) -> bool {
        // Tables double when they are full, and a hash table has both sizes for a moment.
        let next_growth = |now| (earlier_bytes + self.growth_until(now)) / 2 * 3;
        self.check_with(grounding, next_growth).map_err(|error| self.keep(error)).is_ok()
    }

    /// Makes the checks during a grounding whose tables start with this many bytes.
    pub fn monitor(&self, earlier_bytes: usize) -> Monitor {
        let call = AssertUnwindSafe(self.clone());
        Monitor::with_callback(move |monitor| {
            if !call.allows_growth(earlier_bytes, Some(monitor)) {
                monitor.cancel();
            }
        })
    }

    /// The same, while sources are read or lowered.
    pub fn permit(&self, earlier_bytes: usize) -> Permit {
        let call = AssertUnwindSafe(self.clone());
        Permit::new(move |bytes| {
            let reserved = match bytes {
                usize::MAX => Err(Error::OutOfMemory),
                _ if bytes < LEAST_RESERVED_BYTES => Ok(()),
                _ => call.reserve(bytes),
            };
            reserved.map_err(|error| call.keep(error)).is_ok() && call.allows_growth(earlier_bytes, None)
        })
    }

    pub fn keep(&self, error: Error) {
        lock(&self.0.failure).get_or_insert(error);
    }

    /// A reason that was kept beats the failure that it has caused.
    pub fn conclude<T>(&self, result: Result<T>) -> Result<T> {
        lock(&self.0.failure).take().map_or(result, Err)
    }

    /// Makes the checks once in this many steps of some work.
    pub fn pace(&self, stride: u32) -> Pace<'_> {
        Pace { call: self, stride, left: stride }
    }
}

pub(super) struct Pace<'a> {
    call: &'a Call,
    stride: u32,
    left: u32,
}

impl Pace<'_> {
    /// As [`Call::reserve`], for an allocation that may be too large for what is kept spare.
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        if bytes < LEAST_RESERVED_BYTES { Ok(()) } else { self.call.reserve(bytes) }
    }

    #[inline]
    pub fn step(&mut self) -> Result<()> {
        self.left -= 1;
        if self.left > 0 {
            return Ok(());
        }
        self.left = self.stride;
        self.call.check()
    }
}
