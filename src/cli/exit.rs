//! How the process ends.

use std::ffi::c_int;
use std::process::ExitCode;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Exit {
    Success,
    Failure,
    /// Nobody reads the output any more.
    ClosedPipe,
    Signal(c_int),
}

impl Exit {
    pub fn conclude(self) -> ExitCode {
        self.raise_signal();
        ExitCode::from(self.code())
    }

    /// Ends the process whatever its other threads are doing.
    pub fn now(self) -> ! {
        self.raise_signal();
        std::process::exit(self.code().into())
    }

    /// A shell leaves a loop on Ctrl-C only if the command really dies of the signal.
    fn raise_signal(self) {
        if let Exit::Signal(signal) = self {
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    }

    fn code(self) -> u8 {
        match self {
            Exit::Success => 0,
            Exit::Failure => 1,
            // What a shell reports for a death by SIGPIPE.
            Exit::ClosedPipe => 141,
            Exit::Signal(signal) => 128 + signal as u8,
        }
    }
}
