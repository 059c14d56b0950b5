//! Why a run was cut short, in the command's words.

use std::ffi::c_int;
use std::time::Duration;

use asp_ground::{Error, ErrorKind, Location, Severity};

use crate::arguments::Limits;
use crate::console::Message;
use crate::exit::Exit;
use crate::report::units;

#[derive(Clone, Copy, Debug)]
pub enum Stop {
    Signal(c_int),
    Time(Duration),
    Memory(usize),
    Rules(u64),
}

impl Stop {
    /// What caused an error, if no fault did. `cancelled` is the watchdog's reason, if it had one.
    pub fn behind(error: &Error, limits: &Limits, cancelled: Option<Stop>) -> Option<Stop> {
        match error.kind() {
            // Ctrl-C also reaches the solver, which may close the pipe first.
            ErrorKind::Cancelled | ErrorKind::Output => cancelled,
            ErrorKind::TimeLimit => limits.time().map(Stop::Time),
            ErrorKind::MemoryLimit => limits.memory().map(Stop::Memory),
            ErrorKind::RuleLimit => limits.rules().map(Stop::Rules),
            _ => None,
        }
    }

    /// An error's messages. A stop reads the same whether the library or the watchdog saw it first.
    pub fn messages(stop: Option<Stop>, error: &Error) -> impl Iterator<Item = Message> {
        error.diagnostics().iter().map(move |diagnostic| match stop {
            Some(stop) if diagnostic.severity == Severity::Error => stop.message(diagnostic.location.clone()),
            _ => Message::from(diagnostic),
        })
    }

    pub fn message(self, rule: Option<Location>) -> Message {
        let text = match self {
            Stop::Signal(_) => "grounding was interrupted".to_owned(),
            Stop::Time(limit) => format!("grounding passed the time limit of {} s", limit.as_secs_f64()),
            Stop::Memory(limit) => format!("grounding passed the memory limit of {}", units::bytes(limit)),
            Stop::Rules(limit) => format!("grounding passed the limit of {} rules", units::count(limit)),
        };
        let label = rule.is_some().then(|| "this rule was at work".to_owned());
        let help = (rule.is_some() && !matches!(self, Stop::Signal(_)))
            .then(|| "check that recursion ends; `--profile` ranks the rules by what they cost".to_owned());
        Message { location: rule, label, help, ..Message::error(text) }
    }

    pub fn exit(self) -> Exit {
        match self {
            Stop::Signal(signal) => Exit::Signal(signal),
            _ => Exit::Failure,
        }
    }
}
