//! Lets the library call back into Python while the interpreter's lock is released.

use std::sync::Arc;

use asp_ground::solve::binding::{Host, Symbol, messages};
use asp_ground::solve::{Error, Route};
use asp_ground::{Grounded, Monitor};
use pyo3::prelude::*;

use crate::failure::from_python;
use crate::reports::report;

/// With an object of the protocol `_native.Host`, or else only for signals.
struct PythonHost(Option<Py<PyAny>>);

pub fn host(object: Py<PyAny>) -> Arc<dyn Host> {
    Arc::new(PythonHost(Some(object)))
}

pub fn signals() -> Arc<dyn Host> {
    Arc::new(PythonHost(None))
}

pub fn symbol(bits: u64) -> Symbol {
    // SAFETY: the package only passes the `_rep` of a `clingo.Symbol`.
    #[allow(unsafe_code)]
    unsafe {
        Symbol::from_bits(bits)
    }
}

/// During a search this runs below clingo's Python module, which has released the lock unknown to PyO3.
fn check_signals() -> PyResult<()> {
    // SAFETY: the interpreter runs, since this thread is inside a call from it, and the two calls are paired.
    #[allow(unsafe_code)]
    unsafe {
        let state = pyo3::ffi::PyGILState_Ensure();
        let result = Python::attach(|py| py.check_signals());
        pyo3::ffi::PyGILState_Release(state);
        result
    }
}

impl PythonHost {
    fn ask<T: Default>(&self, question: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, Error> {
        let Some(object) = &self.0 else { return Ok(T::default()) };
        Python::attach(|py| question(object.bind(py))).map_err(from_python)
    }
}

impl Host for PythonHost {
    fn poll(&self, grounding: Option<&Monitor>) -> Result<(), Error> {
        if let Some(progress) = grounding.map(Monitor::progress) {
            let place = progress.rule.map(|location| location.to_string());
            let state = (place, progress.ground_rules, progress.memory_bytes);
            self.ask(|host| host.call_method1("progress", state).map(drop))?;
        }
        check_signals().map_err(from_python)
    }

    fn functions(&self, names: &[&str]) -> Result<Vec<String>, Error> {
        self.ask(|host| host.call_method1("functions", (names.to_vec(),))?.extract())
    }

    fn call(&self, name: &str, arguments: &[Symbol]) -> Result<Vec<Symbol>, Error> {
        let arguments: Vec<u64> = arguments.iter().map(|argument| argument.bits()).collect();
        let values: Vec<u64> = self.ask(|host| host.call_method1("call", (name, arguments))?.extract())?;
        Ok(values.into_iter().map(symbol).collect())
    }

    fn grounded(&self, grounded: Grounded) -> Result<(), Error> {
        let Grounded { statistics, diagnostics, .. } = grounded;
        let seconds =
            (statistics.parse_time + statistics.analysis_time + statistics.grounding_time).as_secs_f64();
        let rules: Vec<_> = statistics.rules.into_iter().map(report).collect();
        self.ask(|host| host.call_method1("grounded", (messages(&diagnostics), rules, seconds)).map(drop))
    }

    fn handed_over(&self, routes: Vec<Route>) -> Result<(), Error> {
        let routes: Vec<_> = routes.into_iter().map(|route| (route.handover.name(), route.reason)).collect();
        self.ask(|host| host.call_method1("handed_over", (routes,)).map(drop))
    }
}
