//! The class `Link`. A method that may take long releases the interpreter's lock.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{LazyLock, OnceLock};
use std::time::Duration;

use asp_ground::solve::binding::{self, Literal, Reading, UnnamedAtoms};
use asp_ground::solve::{Clingo, Error, Handover};
use asp_ground::{ExternalValue, Options, Strategy};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::command::ReadProgram;
use crate::failure::{from_clingo, from_python, raising};
use crate::host::{host, signals, symbol};

/// Their copies here and in the grounder would use up the memory that the link keeps spare.
const MANY_PARTS: usize = 1 << 10;
const BYTES_PER_PART: usize = 512;

static CLINGO: OnceLock<Clingo> = OnceLock::new();

/// Asking the system takes as long as grounding a small program.
static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));

#[pyfunction]
pub fn load_clingo(path: PathBuf) -> PyResult<()> {
    _ = CLINGO.set(raising(|| Clingo::load(path))?);
    Ok(())
}

/// `asp_ground.Settings`, with all its keys.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    strategy: String,
    handover: String,
    threads: usize,
    time_limit: Option<f64>,
    memory_limit: Option<usize>,
    max_rules: Option<u64>,
    explain: bool,
    profile: bool,
    completes_step: bool,
}

fn named<T: Copy>(all: &[T], name_of: fn(T) -> &'static str, what: &str, name: &str) -> PyResult<T> {
    let found = all.iter().copied().find(|&known| name_of(known) == name);
    found.ok_or_else(|| PyValueError::new_err(format!("there is no {what} `{name}`")))
}

impl Settings {
    fn options(&self) -> PyResult<Options> {
        let mut options = Options::new()
            .strategy(named(Strategy::ALL, Strategy::name, "strategy", &self.strategy)?)
            .threads(if self.threads == 0 { *CORES } else { self.threads })
            .explain(self.explain)
            .profile(self.profile)
            .completes_step(self.completes_step);
        if let Some(seconds) = self.time_limit {
            let invalid = |_| PyValueError::new_err(format!("{seconds} is not a time limit"));
            options = options.time_limit(Duration::try_from_secs_f64(seconds).map_err(invalid)?);
        }
        options = self.memory_limit.into_iter().fold(options, Options::memory_limit);
        Ok(self.max_rules.into_iter().fold(options, Options::max_rules))
    }
}

/// From the value of a `clingo.TruthValue`.
fn external_value(value: i32) -> PyResult<ExternalValue> {
    let all = [ExternalValue::Free, ExternalValue::True, ExternalValue::False, ExternalValue::Release];
    let found = all.into_iter().find(|&known| known as i32 == value);
    found.ok_or_else(|| PyValueError::new_err(format!("{value} is not a truth value")))
}

fn reading((runs_scripts, may_wait): (bool, bool)) -> Reading {
    Reading { runs_scripts, may_wait }
}

#[pyclass(frozen, module = "asp_ground._native")]
pub struct Link(binding::Link);

fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    py.detach(|| raising(work))
}

#[pymethods]
impl Link {
    #[new]
    fn new(control: usize, arguments: Vec<String>, settings: Settings) -> PyResult<Link> {
        let clingo = *CLINGO.get().ok_or_else(|| PyRuntimeError::new_err("clingo has not been loaded"))?;
        let options = settings.options()?;
        let handover = named(Handover::ALL, Handover::name, "hand-over", &settings.handover)?;
        // SAFETY: the package passes the `_rep` of the `clingo.Control` that owns the link.
        #[allow(unsafe_code)]
        let link = raising(|| unsafe { binding::Link::attach(clingo, control, &arguments, options) })?;
        raising(|| link.set_handover(handover)).map(|()| Link(link))
    }

    fn add(
        &self,
        py: Python<'_>,
        part: (String, Vec<String>),
        name: &str,
        text: &[u8],
        how: (bool, bool),
    ) -> PyResult<()> {
        let parameters: Vec<&str> = part.1.iter().map(String::as_str).collect();
        detached(py, || self.0.add((&part.0, &parameters), name, text, reading(how), signals()))
    }

    /// It keeps the interpreter's lock, which guards the tree.
    fn add_tree(&self, statement: usize) -> PyResult<()> {
        // SAFETY: the package passes the `_rep` of a `clingo.ast.AST`.
        #[allow(unsafe_code)]
        raising(|| unsafe { self.0.add_tree(statement, signals) })
    }

    fn load(&self, py: Python<'_>, path: PathBuf, how: (bool, bool)) -> PyResult<()> {
        detached(py, || self.0.load(&path, reading(how), signals()))
    }

    fn load_aspif(&self, py: Python<'_>, paths: Vec<String>) -> PyResult<()> {
        detached(py, || self.0.load_aspif(&paths, signals()))
    }

    fn constant(&self, name: &str, caller: Py<PyAny>) -> PyResult<Option<u64>> {
        Ok(raising(|| self.0.constant(name, host(caller)))?.map(|symbol| symbol.bits()))
    }

    fn ground(&self, py: Python<'_>, parts: Bound<'_, PyAny>, caller: Py<PyAny>) -> PyResult<()> {
        if let count @ MANY_PARTS.. = parts.len()? {
            raising(|| self.0.reserve(count * BYTES_PER_PART, signals()))?;
        }
        let parts: Vec<(String, Vec<u64>)> = parts.extract()?;
        let symbols = |values: &[u64]| values.iter().copied().map(symbol).collect();
        let parts: Vec<_> = parts.iter().map(|(name, values)| (name.as_str(), symbols(values))).collect();
        let host = host(caller);
        detached(py, || self.0.ground(&parts, host.clone()))
    }

    fn search(
        &self,
        py: Python<'_>,
        start: Py<PyAny>,
        is_async: bool,
        caller: Py<PyAny>,
    ) -> PyResult<Py<PyAny>> {
        let host = host(caller);
        let start = || Python::attach(|py| start.call0(py).map_err(|error| from_clingo(py, error)));
        detached(py, || self.0.search(is_async, host.clone(), start))
    }

    fn has_lazy_constraints(&self) -> bool {
        self.0.has_lazy_constraints()
    }

    fn continue_search(&self, py: Python<'_>, advance: Py<PyAny>) -> PyResult<Py<PyAny>> {
        let advance = || Python::attach(|py| advance.call0(py)).map_err(from_python);
        detached(py, || self.0.continue_search(signals(), advance))
    }

    fn run(&self, py: Python<'_>, may_hide: bool, caller: Py<PyAny>) -> PyResult<()> {
        let host = host(caller);
        detached(py, || self.0.run(may_hide, &host))
    }

    fn includes_incmode(&self) -> PyResult<bool> {
        raising(|| self.0.includes_incmode())
    }

    fn take_program(&self) -> PyResult<ReadProgram> {
        raising(|| self.0.take_program()).map(|program| ReadProgram(Some(program).into()))
    }

    fn put_program(&self, program: &ReadProgram) -> PyResult<()> {
        let program = program.0.lock().ok().and_then(|mut program| program.take());
        let program = program.ok_or_else(|| PyValueError::new_err("another link has the program"))?;
        raising(|| self.0.put_program(program))
    }

    fn note_failed_callback(&self) {
        self.0.note_failed_callback();
    }

    fn is_searching(&self) -> bool {
        self.0.is_searching()
    }

    fn note_freed_control(&self) {
        self.0.note_freed_control();
    }

    fn name_of(&self, atom: i32) -> PyResult<Option<u64>> {
        Ok(raising(|| self.0.name_of(Literal(atom), signals()))?.map(|symbol| symbol.bits()))
    }

    fn interrupt(&self) {
        self.0.interrupt();
    }

    fn open_backend(&self, py: Python<'_>) -> PyResult<()> {
        detached(py, || self.0.open_backend(signals()))
    }

    fn close_backend(&self, py: Python<'_>) -> PyResult<()> {
        detached(py, || self.0.close_backend())
    }

    fn backend_atom(&self, bits: u64) -> PyResult<i32> {
        Ok(raising(|| self.0.backend_atom(symbol(bits), signals))?.0)
    }

    fn backend_external(&self, atom: u32, value: i32) -> PyResult<()> {
        let value = external_value(value)?;
        raising(|| self.0.backend_external(Literal(atom as i32), value, signals))
    }

    fn assign_external(&self, literal: i32, value: i32) -> PyResult<()> {
        let value = external_value(value)?;
        raising(|| self.0.assign_external(Literal(literal), value, signals()))
    }

    fn update_projection(&self, atoms: Vec<u32>, appends: bool) -> PyResult<()> {
        let atoms: Vec<Literal> = atoms.into_iter().map(|atom| Literal(atom as i32)).collect();
        raising(|| self.0.update_projection(&atoms, appends))
    }

    fn remove_minimize(&self) -> PyResult<()> {
        raising(|| self.0.remove_minimize())
    }

    fn clean_up(&self) -> PyResult<()> {
        raising(|| self.0.clean_up())
    }

    fn before_edge(&self) -> PyResult<()> {
        raising(|| self.0.before_edge())
    }

    fn before_observer(&self) -> PyResult<()> {
        raising(|| self.0.before_observer(signals()))
    }

    fn before_propagator(&self, decides: bool) -> PyResult<()> {
        raising(|| self.0.before_propagator(decides))
    }

    fn before_atoms(&self) -> PyResult<()> {
        raising(|| self.0.before_atoms())
    }

    fn unnamed_atoms(&self, lists_atoms: bool) -> Vec<(binding::Predicate, Vec<i32>, String)> {
        self.0.map_unnamed_atoms(|UnnamedAtoms { predicate, atoms, refusal }| {
            let atoms = atoms.iter().take_while(|_| lists_atoms).map(|atom| atom.0);
            (predicate.clone(), atoms.collect(), refusal.clone())
        })
    }

    fn before_conflict(&self) -> PyResult<()> {
        raising(|| self.0.before_conflict(signals()))
    }

    fn before_statistics(&self) -> PyResult<()> {
        raising(|| self.0.before_statistics(signals()))
    }
}
