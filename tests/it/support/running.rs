//! A `ground` process that a test acts on while it runs. Tests wait for events, never for a time.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use signal_hook::flag::register_conditional_default;

use super::{GROUND, Output};

/// Turns a hang into a failure.
const DEADLINE: Duration = Duration::from_secs(120);

/// Tests that a shell runs in the background ignore Ctrl-C, and a child would inherit that. It does not
/// inherit a handler.
fn stop_ignoring_ctrl_c() {
    static ONCE: Once = Once::new();
    let always = Arc::new(AtomicBool::new(true));
    ONCE.call_once(|| _ = register_conditional_default(Signal::INT.as_raw(), always).unwrap());
}

/// It is killed if the test fails.
pub struct Running(Option<Child>);

impl Running {
    /// With pipes on all three streams.
    pub fn ground(args: &[&str]) -> Running {
        Running::piped(Command::new(GROUND).args(args))
    }

    pub fn piped(command: &mut Command) -> Running {
        Running::start(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()))
    }

    pub fn start(command: &mut Command) -> Running {
        stop_ignoring_ctrl_c();
        Running(Some(command.spawn().unwrap()))
    }

    pub fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    /// Writes all of its standard input.
    pub fn feed(mut self, text: &str) -> Running {
        std::io::Write::write_all(&mut self.child().stdin.take().unwrap(), text.as_bytes()).unwrap();
        self
    }

    /// The next bytes of its standard output.
    pub fn read(&mut self, count: usize) -> String {
        let mut bytes = vec![0; count];
        self.child().stdout.as_mut().unwrap().read_exact(&mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    pub fn signal(&mut self, signal: Signal) {
        kill_process(Pid::from_child(self.child()), signal).unwrap();
    }

    /// Waits for its end, while its pipes stay open and unread.
    pub fn wait(&mut self) {
        wait_until(|| self.child().try_wait().unwrap().is_some());
    }

    /// Reads the rest of its output. Also returns the signal that it died of.
    pub fn finish(mut self) -> (Output, Option<Signal>) {
        let _kept_open = self.child().stdin.take();
        let output = self.0.take().unwrap().wait_with_output().unwrap();
        let signal = output.status.signal().and_then(Signal::from_named_raw);
        (output.into(), signal)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            _ = (child.kill(), child.wait());
        }
    }
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < DEADLINE, "waited in vain");
        std::thread::sleep(Duration::from_millis(5));
    }
}
