//! Why a control could not do what it was asked.

use std::fmt;

/// A failure of a [`Control`](super::Control).
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// clingo's library is missing, or is not 5.8. The text says how to get it.
    Library(String),
    /// The program is wrong, or has passed a limit. The control can still solve what it had before.
    Grounding(crate::Error),
    /// The call is not possible now, and has changed nothing.
    Refused(String),
    /// clingo has reported this error.
    Solver(String),
    /// The [`Monitor`](crate::Monitor) of the options was cancelled.
    Cancelled,
    /// The system has no more memory for this process.
    OutOfMemory,
    /// An exception of the language that is bound.
    #[doc(hidden)]
    Host(Box<dyn std::error::Error + Send + Sync>),
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Error {
        Error::Grounding(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Library(text) | Error::Refused(text) | Error::Solver(text) => f.write_str(text),
            Error::Grounding(error) => error.fmt(f),
            Error::Cancelled => f.write_str("the call was cancelled"),
            Error::OutOfMemory => f.write_str("out of memory"),
            Error::Host(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
