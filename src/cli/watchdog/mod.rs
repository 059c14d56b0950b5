//! A thread that looks at signals, the clock and the memory while the work goes on.
//!
//! A grounding is asked to stop, so that it can name the rule at work. Anything else, such as a read
//! that blocks, cannot be asked: then the watchdog ends the process itself.

mod memory;
mod stop;

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use asp_ground::{Format, Monitor};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

pub use memory::{peak_bytes, resident_bytes};
pub use stop::Stop;

use crate::arguments::Limits;
use crate::console::Console;
use crate::stdout::{self, Stdout};
use crate::system;

const TICK: Duration = Duration::from_millis(25);
/// How long a grounding gets to stop by itself. It cannot if it waits for its reader.
const GRACE: Duration = Duration::from_secs(2);
/// How long the last words may wait for their readers.
const LAST_WORDS: Duration = Duration::from_millis(250);

pub struct Watchdog<'a> {
    limits: Limits,
    console: &'a Console,
    /// What must be spoilt if the process is ended from here.
    output: Option<(Format, &'a Stdout<'a>)>,
    started: Instant,
    monitor: Monitor,
    is_grounding: Mutex<bool>,
    /// The latest signal that has not been seen yet, or zero.
    signal: Arc<AtomicUsize>,
    stop: OnceLock<(Stop, Instant)>,
}

impl<'a> Watchdog<'a> {
    pub fn new(limits: Limits, console: &'a Console, output: Option<(Format, &'a Stdout<'a>)>) -> Self {
        Watchdog {
            limits,
            console,
            output,
            started: Instant::now(),
            monitor: Monitor::new(),
            is_grounding: Mutex::new(false),
            signal: Arc::default(),
            stop: OnceLock::new(),
        }
    }

    /// Does the work on this thread, while another keeps watch and calls `tick` now and then.
    pub fn guard<R>(&self, work: impl FnOnce() -> R, tick: impl Fn(&Monitor) + Send) -> R {
        let (working, end) = mpsc::sync_channel(0);
        let is_over = Arc::new(AtomicBool::new(false));
        let result = thread::scope(|scope| {
            // Where the system grants no thread, signals keep their usual effect.
            if thread::Builder::new().spawn_scoped(scope, move || self.watch(&end, tick)).is_ok() {
                // A shell starts background jobs with Ctrl-C ignored, and they must leave it so.
                for signal in [SIGINT, SIGTERM].into_iter().filter(|&signal| !system::is_ignored(signal)) {
                    _ = flag::register_usize(signal, Arc::clone(&self.signal), signal as usize);
                    _ = flag::register_conditional_default(signal, Arc::clone(&is_over));
                }
            }
            let _working = working;
            work()
        });
        is_over.store(true, Relaxed);
        self.console.clear_progress();
        result
    }

    /// From now on the work heeds the returned monitor.
    pub fn start_grounding(&self) -> Monitor {
        *self.is_grounding() = true;
        self.monitor.clone()
    }

    /// Why the work was asked to stop, or was about to be.
    pub fn stop(&self) -> Option<Stop> {
        self.stop.get().map(|&(stop, _)| stop).or_else(|| self.take_signal())
    }

    fn take_signal(&self) -> Option<Stop> {
        Some(self.signal.swap(0, Relaxed) as c_int).filter(|&signal| signal != 0).map(Stop::Signal)
    }

    fn watch(&self, end: &Receiver<()>, tick: impl Fn(&Monitor)) {
        while end.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            match (self.stop.get(), self.take_signal()) {
                (Some(_), Some(again)) => self.abort(again),
                (Some(&(stop, since)), None) if since.elapsed() > GRACE => self.abort(stop),
                (Some(_), None) => {}
                (None, signal) => match signal.or_else(|| self.passed_limit()) {
                    Some(stop) => self.interrupt(stop),
                    None => tick(&self.monitor),
                },
            }
        }
    }

    fn passed_limit(&self) -> Option<Stop> {
        let time = self.limits.time().filter(|&limit| self.started.elapsed() > limit);
        let memory =
            self.limits.memory().filter(|&limit| resident_bytes().is_some_and(|bytes| bytes > limit));
        time.map(Stop::Time).or(memory.map(Stop::Memory))
    }

    fn interrupt(&self, stop: Stop) {
        // The lock keeps a grounding from starting during the abort.
        let is_grounding = self.is_grounding();
        if !*is_grounding {
            self.abort(stop);
        }
        self.stop.get_or_init(|| (stop, Instant::now()));
        self.monitor.cancel();
    }

    fn abort(&self, stop: Stop) -> ! {
        thread::scope(|scope| {
            _ = thread::Builder::new().spawn_scoped(scope, || {
                self.console.clear_progress();
                self.console.messages([stop.message(self.output.and_then(|_| self.monitor.progress().rule))]);
                // The lock is kept to the end, so that nothing follows.
                let _output = self.output.map(|(format, stdout)| {
                    let mut file = stdout.lock();
                    stdout::spoil(format, &mut *file);
                    file
                });
                stop.exit().now()
            });
            thread::sleep(LAST_WORDS);
            stop.exit().now()
        })
    }

    fn is_grounding(&self) -> MutexGuard<'_, bool> {
        self.is_grounding.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
