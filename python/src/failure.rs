//! Why a call has failed.

use pyo3::PyErr;

use crate::clingo;

pub enum Failure {
    /// The program is at fault, or has passed a limit.
    Engine(asp_ground::Error),
    Clingo(clingo::Error),
    /// A user's function or a signal handler has raised this.
    Python(PyErr),
}

pub type Result<T> = std::result::Result<T, Failure>;

impl From<asp_ground::Error> for Failure {
    fn from(error: asp_ground::Error) -> Failure {
        Failure::Engine(error)
    }
}

impl From<clingo::Error> for Failure {
    fn from(error: clingo::Error) -> Failure {
        Failure::Clingo(error)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Failure {
        Failure::Python(error)
    }
}
