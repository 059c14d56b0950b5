//! Lets Python handle signals and show progress while its lock is released.

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use asp_ground::{Monitor, Progress};
use pyo3::prelude::*;

/// Soon enough for Ctrl-C, and rare enough that waiting for Python's lock costs little.
const INTERVAL: Duration = Duration::from_millis(100);

/// Belongs to one call from Python, and only beats on its thread.
#[derive(Clone)]
pub struct Pulse(Arc<Shared>);

struct Shared {
    caller: ThreadId,
    /// Gets the place of the rule at work, the ground rules so far, and the bytes of memory.
    show_progress: AssertUnwindSafe<Option<Py<PyAny>>>,
    state: Mutex<State>,
}

struct State {
    next_beat: Instant,
    raised: Option<PyErr>,
}

impl Pulse {
    pub fn new(show_progress: Option<Py<PyAny>>) -> Pulse {
        let state = Mutex::new(State { next_beat: Instant::now() + INTERVAL, raised: None });
        let show_progress = AssertUnwindSafe(show_progress);
        Pulse(Arc::new(Shared { caller: thread::current().id(), show_progress, state }))
    }

    /// Beats during a grounding, and cancels it if Python raises an exception.
    pub fn monitor(&self) -> Monitor {
        let pulse = self.clone();
        Monitor::with_callback(move |monitor| {
            if let Err(exception) = pulse.beat(|| Some(monitor.progress())) {
                pulse.keep(exception);
                monitor.cancel();
            }
        })
    }

    /// For long work outside the engine.
    pub fn check(&self) -> PyResult<()> {
        self.beat(|| None)
    }

    /// Keeps the first exception of a call, which the engine cannot carry.
    pub fn keep(&self, exception: PyErr) {
        self.state().raised.get_or_insert(exception);
    }

    pub fn take_exception(&self) -> Option<PyErr> {
        self.state().raised.take()
    }

    fn beat(&self, progress: impl FnOnce() -> Option<Progress>) -> PyResult<()> {
        if thread::current().id() != self.0.caller || Instant::now() < self.state().next_beat {
            return Ok(());
        }
        self.state().next_beat = Instant::now() + INTERVAL;
        Python::attach(|py| {
            if let (Some(show), Some(progress)) = (&*self.0.show_progress, progress()) {
                let place = progress.rule.map(|location| location.to_string());
                show.call1(py, (place, progress.ground_rules, progress.memory_bytes))?;
            }
            py.check_signals()
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
