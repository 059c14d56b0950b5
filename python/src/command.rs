//! What the package needs to stand in for the `clingo` command.

use std::ffi::{c_int, c_void};
use std::sync::Mutex;

use asp_ground::solve::binding;
use pyo3::prelude::*;

#[pyfunction]
pub fn grounder_options(arguments: Vec<String>) -> Vec<(&'static str, String)> {
    binding::grounder_options(&arguments).into_iter().map(|(name, value)| (name, value.into())).collect()
}

#[pyfunction]
pub fn arguments_for_clingo(arguments: Vec<String>, of_application: bool) -> Vec<String> {
    binding::arguments_for_clingo(&arguments, of_application)
}

/// Empty once a link has taken it.
#[pyclass(frozen, module = "asp_ground._native")]
pub struct ReadProgram(pub Mutex<Option<binding::ReadProgram>>);

/// clasp prints through these.
#[pyfunction]
#[allow(unsafe_code)]
pub fn flush_c_streams() {
    unsafe extern "C" {
        fn fflush(stream: *mut c_void) -> c_int;
    }
    // SAFETY: null stands for all streams.
    unsafe { fflush(std::ptr::null_mut()) };
}

#[pyfunction]
#[allow(unsafe_code)]
pub fn exit_process(code: c_int) {
    // SAFETY: this thread holds the interpreter's lock. Python ends the same way where it prints a `SystemExit`.
    unsafe { pyo3::ffi::Py_Exit(code) }
}
