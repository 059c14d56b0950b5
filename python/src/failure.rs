//! The library's errors as Python's exceptions, and back.

use std::panic::{AssertUnwindSafe, catch_unwind};

use asp_ground::ErrorKind;
use asp_ground::solve::Error;
use asp_ground::solve::binding::messages;
use pyo3::exceptions::{PyException, PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;

pyo3::create_exception!(_native, ProgramError, PyException);

/// Lets an exception pass through the library.
pub fn from_python(exception: PyErr) -> Error {
    Error::Host(Box::new(exception))
}

/// For a call of clingo's, whose lack of memory the library must know of.
pub fn from_clingo(py: Python<'_>, exception: PyErr) -> Error {
    if exception.is_instance_of::<PyMemoryError>(py) { Error::OutOfMemory } else { from_python(exception) }
}

fn to_python(error: Error) -> PyErr {
    match error {
        Error::Host(exception) => match exception.downcast::<PyErr>() {
            Ok(exception) => *exception,
            Err(other) => PyRuntimeError::new_err(other.to_string()),
        },
        // clingo's text.
        Error::OutOfMemory => PyMemoryError::new_err("bad_alloc"),
        Error::Grounding(error) => {
            let cause = (error.kind() != ErrorKind::Input).then(|| error.to_string());
            ProgramError::new_err((messages(error.diagnostics()), cause))
        }
        other => PyRuntimeError::new_err(other.to_string()),
    }
}

/// A panic has broken the control, which refuses from then on. It would pass by `except Exception`.
pub fn raising<T>(work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    let crash = |_| Err(Error::Refused("the grounder has crashed".into()));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(crash).map_err(to_python)
}
