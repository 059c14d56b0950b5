//! Why a program could not be read or grounded.

use std::{fmt, io};

use super::Statistics;
use crate::diagnostic::{Diagnostic, Report, Severity, Sources, Span};
use crate::watch::Halt;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program is wrong, cannot be read, or asks for more than the solver takes.
    Input,
    /// The writer or the backend failed.
    Output,
    /// The monitor was cancelled.
    Cancelled,
    /// [`Options::time_limit`](crate::Options::time_limit) was passed.
    TimeLimit,
    /// [`Options::memory_limit`](crate::Options::memory_limit) was passed.
    MemoryLimit,
    /// [`Options::max_rules`](crate::Options::max_rules) was passed.
    RuleLimit,
}

/// A failure, with at least one error among its diagnostics. It displays one line for each error.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
    io_error: Option<io::Error>,
    statistics: Option<Box<Statistics>>,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The errors, and the warnings and infos that came with them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// What the writer or the backend returned.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.io_error.as_ref()
    }

    /// What had been done when a grounding failed.
    pub fn statistics(&self) -> Option<&Statistics> {
        self.statistics.as_deref()
    }

    /// The same failure, as that of a run whose earlier steps had these costs and messages.
    pub(super) fn after(mut self, costs: &Statistics, messages: &[Diagnostic]) -> Error {
        self.diagnostics.splice(..0, messages.iter().cloned());
        if let Some(statistics) = &mut self.statistics {
            let latest = std::mem::replace(&mut **statistics, costs.clone());
            statistics.add(latest);
        }
        self
    }

    pub(super) fn of_input(reports: Vec<Report>, sources: &Sources) -> Error {
        let diagnostics = reports.into_iter().map(|report| report.resolve(sources)).collect();
        Error { kind: ErrorKind::Input, diagnostics, io_error: None, statistics: None }
    }

    /// `rule` is the source rule that was at work.
    pub(super) fn of_halt(
        halt: Halt,
        rule: Option<Span>,
        mut infos: Vec<Report>,
        statistics: Statistics,
        sources: &Sources,
    ) -> Error {
        let at_rule = |message: String| match rule {
            Some(span) => Report::error(span, message).label("this rule was at work"),
            None => Report::error(None, message),
        };
        let at_limit = |what: String| {
            at_rule(format!("grounding passed the limit of {what}"))
                .help("check that recursion ends, and look at the profile for the rules that cost most")
        };
        let (kind, report, io_error) = match halt {
            Halt::Input(report) => (ErrorKind::Input, report, None),
            Halt::Capacity(problem) => (ErrorKind::Input, at_rule(problem.into()), None),
            Halt::Output(error) => (
                ErrorKind::Output,
                Report::error(None, format!("cannot write the ground program: {error}")),
                Some(error),
            ),
            Halt::Cancelled => (ErrorKind::Cancelled, at_rule("grounding was interrupted".into()), None),
            Halt::TimeLimit(limit) => (
                ErrorKind::TimeLimit,
                at_limit(format!("{} s", (limit.as_secs_f64() * 100.0).round() / 100.0)),
                None,
            ),
            Halt::MemoryLimit(limit) => (
                ErrorKind::MemoryLimit,
                at_limit(format!("{:.1} MiB of memory", limit as f64 / f64::from(1 << 20))),
                None,
            ),
            Halt::RuleLimit(limit) => (ErrorKind::RuleLimit, at_limit(format!("{limit} rules")), None),
        };
        infos.push(report);
        Error { kind, io_error, statistics: Some(Box::new(statistics)), ..Error::of_input(infos, sources) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
        f.write_str(&errors.map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.io_error.as_ref().map(|error| error as _)
    }
}
