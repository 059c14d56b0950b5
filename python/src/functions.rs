//! Answers `@` terms with Python's functions.
//!
//! The engine may ask several times, also while it plans a join. clingo's users often keep state in
//! their functions, so each is called once for the same arguments in one call of `ground`.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use asp_ground::{Grounder, Term, Value};
use pyo3::prelude::*;

use crate::clingo::{self, Symbol};
use crate::pulse::Pulse;
use crate::symbols::{self, Converter};

/// By name. Each takes the arguments and returns the values, as lists of the symbols' `_rep`.
pub type Callables = HashMap<String, Py<PyAny>>;

struct Function {
    callable: Py<PyAny>,
    pulse: Pulse,
    results: hashbrown::HashMap<Vec<u64>, Vec<Value>>,
}

/// The engine keeps a function for good, but Python's last for one call. The engine's look them up here.
#[derive(Clone, Default)]
pub struct Functions(Arc<Mutex<HashMap<String, Function>>>);

impl Functions {
    pub fn lend(&self, callables: Callables, grounder: &mut Grounder, pulse: &Pulse) {
        for (name, callable) in callables {
            let (functions, key) = (self.clone(), name.clone());
            grounder.register_function(&name, move |arguments| functions.call(&key, arguments));
            self.lock()
                .insert(name, Function { callable, pulse: pulse.clone(), results: Default::default() });
        }
    }

    /// Python's collector cannot see references from here, so none outlasts the call.
    pub fn withdraw(&self) {
        self.lock().clear();
    }

    fn call(&self, name: &str, arguments: &[Term<'_>]) -> Result<Vec<Value>, String> {
        let mut functions = self.lock();
        let Some(function) = functions.get_mut(name) else { return Ok(Vec::new()) };
        let mut converter = Converter::default();
        let arguments = arguments.iter().map(|&term| converter.symbol(term).map(Symbol::to_python));
        let arguments: Vec<u64> = arguments.collect::<clingo::Result<_>>().map_err(|error| error.0)?;
        if let Some(known) = function.results.get(&arguments) {
            return Ok(known.clone());
        }
        let results =
            Python::attach(|py| function.callable.call1(py, (&arguments,))?.extract::<Vec<u64>>(py));
        let results = results.map_err(|exception| {
            function.pulse.keep(exception);
            "it has raised an exception"
        })?;
        let results: Vec<Symbol> = results.into_iter().map(Symbol::from_python).collect();
        let values = symbols::values(&results).map_err(|error| error.0)?;
        function.results.insert(arguments, values.clone());
        Ok(values)
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<String, Function>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
