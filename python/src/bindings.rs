//! The module `asp_ground._native`. Its stub, `_native.pyi`, says what each method does.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, Mutex, TryLockError};
use std::time::Duration;

use asp_ground::{
    Category, Diagnostic, ErrorKind, Grounder, Location, Options, PreserveFacts, Program, RuleReport,
    Severity, Strategy, Value,
};
use pyo3::exceptions::{PyException, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::clingo::{self, Control, Symbol};
use crate::failure::{Failure, Result};
use crate::functions::Callables;
use crate::handover::Handover;
use crate::pulse::Pulse;
use crate::recording::Audience;
use crate::route::{Route, Wish};
use crate::session::Session;
use crate::{naming, symbols};

pyo3::create_exception!(_native, ProgramError, PyException);

/// Asking the system takes as long as grounding a small program.
static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));

/// The name of a `clingo.MessageCode`, and the text.
type Message = (&'static str, String);
/// The file, and the line and column of the start and of the end.
type Place = (String, usize, usize, usize, usize);
/// The subject, the method, the reason and the estimates.
type Decision = (String, String, String, Vec<(String, f64)>);
/// The fields of `asp_ground.RuleReport`.
type Report = (String, String, f64, u64, u64, u64, Vec<String>, Vec<Decision>);

fn message(diagnostic: &Diagnostic) -> Message {
    let code = match diagnostic.category {
        _ if diagnostic.severity == Severity::Error => "RuntimeError",
        Category::AtomUndefined => "AtomUndefined",
        Category::FileIncluded => "FileIncluded",
        Category::OperationUndefined => "OperationUndefined",
        Category::GlobalVariable => "GlobalVariable",
        _ => "Other",
    };
    let mut text = diagnostic.location.as_ref().map_or_else(|| "<cmd>".into(), range);
    text += &format!(": {}: {}\n", diagnostic.severity, diagnostic.message);
    text.extend(diagnostic.label.iter().map(|label| format!("  {label}\n")));
    text.extend(diagnostic.help.iter().map(|help| format!("  help: {help}\n")));
    (code, text)
}

/// As clingo writes it, since its clients parse that.
fn range(Location { file, line, column, end_line, end_column, .. }: &Location) -> String {
    let end = if line == end_line { end_column.to_string() } else { format!("{end_line}:{end_column}") };
    format!("{file}:{line}:{column}-{end}")
}

fn report(rule: RuleReport) -> Report {
    let decisions = rule.decisions.iter().map(|decision| {
        let estimates = decision.estimates.iter().map(|(method, size)| (method.to_string(), *size)).collect();
        (decision.subject.to_string(), decision.method.to_string(), decision.reason.to_string(), estimates)
    });
    let (location, seconds, decisions) =
        (rule.location.to_string(), rule.time.as_secs_f64(), decisions.collect());
    (location, rule.text, seconds, rule.matches, rule.ground_rules, rule.facts, rule.join_order, decisions)
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> PyErr {
        match failure {
            Failure::Python(exception) => exception,
            Failure::Clingo(error) => PyRuntimeError::new_err(error.0),
            Failure::Engine(error) => {
                let messages: Vec<Message> = error.diagnostics().iter().map(message).collect();
                let cause = (error.kind() != ErrorKind::Input).then(|| error.to_string());
                ProgramError::new_err((messages, cause))
            }
        }
    }
}

fn from_python(symbols: Vec<u64>) -> Vec<Symbol> {
    symbols.into_iter().map(Symbol::from_python).collect()
}

#[pyclass(frozen, module = "asp_ground._native")]
struct Engine(Mutex<Session>);

impl Engine {
    /// Refuses a second caller, who may be a function that the first one has called.
    fn with<T>(&self, work: impl FnOnce(&mut Session) -> Result<T>) -> PyResult<T> {
        match self.0.try_lock() {
            Ok(mut session) => Ok(work(&mut session)?),
            Err(TryLockError::WouldBlock) => Err(PyRuntimeError::new_err("the control is busy grounding")),
            Err(TryLockError::Poisoned(_)) => Err(PyRuntimeError::new_err("the grounder has crashed")),
        }
    }

    /// Works without Python's lock. An exception from Python on the way beats the failure that it caused.
    fn detached<T: Send>(
        &self,
        py: Python<'_>,
        pulse: Pulse,
        work: impl FnOnce(&mut Session, &Pulse) -> Result<T> + Send,
    ) -> PyResult<T> {
        let result = py.detach(|| self.with(|session| work(session, &pulse)));
        pulse.take_exception().map_or(result, Err)
    }
}

#[pymethods]
impl Engine {
    #[new]
    #[pyo3(signature = (
        control, clingo_options, *, strategy, handover, threads, time_limit, memory_limit, max_rules, explain, profile
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords")]
    fn new(
        control: usize,
        clingo_options: Vec<(String, String)>,
        strategy: &str,
        handover: &str,
        threads: usize,
        time_limit: Option<f64>,
        memory_limit: Option<usize>,
        max_rules: Option<u64>,
        explain: bool,
        profile: bool,
    ) -> PyResult<Engine> {
        let Some(&strategy) = Strategy::ALL.iter().find(|known| known.name() == strategy) else {
            return Err(PyValueError::new_err(format!("there is no strategy `{strategy}`")));
        };
        let Some((_, wish)) = Wish::NAMES.into_iter().find(|&(name, _)| name == handover) else {
            return Err(PyValueError::new_err(format!("there is no hand-over `{handover}`")));
        };
        let mut handover = Handover::new(Control::from_python(control), wish);
        let threads = if threads == 0 { *CORES } else { threads };
        let mut options = Options::new()
            .strategy(strategy)
            .threads(threads)
            .explain(explain)
            .profile(profile)
            .narrow_terms(true);
        if let Some(seconds) = time_limit {
            let invalid = |_| PyValueError::new_err(format!("{seconds} is not a time limit"));
            options = options.time_limit(Duration::try_from_secs_f64(seconds).map_err(invalid)?);
        }
        options = memory_limit.into_iter().fold(options, Options::memory_limit);
        options = max_rules.into_iter().fold(options, Options::max_rules);

        let mut program = Program::new();
        for (name, value) in clingo_options {
            match name.as_str() {
                "const" => program.define(&value).map_err(Failure::Engine)?,
                "rewrite-minimize" => program.rewrite_minimize(),
                "preserve-facts" => PreserveFacts::from_name(&value)
                    .into_iter()
                    .for_each(|places| program.preserve_facts(places)),
                "pre" | "text" | "output" | "output-debug" => handover.dispatcher.is_observed = true,
                "mode" => handover.dispatcher.is_observed |= value.eq_ignore_ascii_case("gringo"),
                _ => {}
            }
        }
        let mut grounder = Grounder::new(program);
        grounder.accept_scripts();
        grounder.accept_any_name();
        Ok(Engine(Mutex::new(Session::new(grounder, options, handover))))
    }

    fn add(
        &self,
        py: Python<'_>,
        part: &str,
        parameters: Vec<String>,
        name: &str,
        text: &[u8],
    ) -> PyResult<()> {
        let parameters: Vec<&str> = parameters.iter().map(String::as_str).collect();
        py.detach(|| {
            self.with(|session| Ok(session.grounder()?.add_to_part(part, &parameters, name, text)?))
        })
    }

    fn load(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.with(|session| Ok(session.grounder()?.add_file(path)?)))
    }

    fn take_scripts(&self) -> PyResult<Vec<(Place, String, String)>> {
        let scripts = self.with(|session| Ok(session.grounder()?.take_scripts()))?;
        let place = |at: Location| (at.file, at.line, at.column, at.end_line, at.end_column);
        Ok(scripts.into_iter().map(|script| (place(script.location), script.language, script.code)).collect())
    }

    fn take_messages(&self) -> PyResult<Vec<Message>> {
        self.with(|session| {
            Ok(session.diagnostics.drain(..).map(|diagnostic| message(&diagnostic)).collect())
        })
    }

    fn called_functions(&self) -> PyResult<Vec<String>> {
        self.with(|session| Ok(session.grounder()?.called_functions().map(String::from).collect()))
    }

    fn includes_incmode(&self) -> PyResult<bool> {
        self.with(|session| Ok(session.grounder()?.includes_incmode()))
    }

    fn constant(&self, py: Python<'_>, name: &str, functions: Callables) -> PyResult<Option<u64>> {
        let symbol =
            self.detached(py, Pulse::new(None), |session, pulse| session.constant(name, functions, pulse));
        Ok(symbol?.map(Symbol::to_python))
    }

    fn constants(&self, py: Python<'_>, functions: Callables) -> PyResult<Vec<(String, u64)>> {
        let constants =
            self.detached(py, Pulse::new(None), |session, pulse| session.constants(functions, pulse))?;
        Ok(constants.into_iter().map(|(name, symbol)| (name, symbol.to_python())).collect())
    }

    fn ground(
        &self,
        py: Python<'_>,
        parts: Vec<(String, Vec<u64>)>,
        functions: Callables,
        audience: &str,
        show_progress: Option<Py<PyAny>>,
    ) -> PyResult<Vec<Report>> {
        let audience = match audience {
            "output" => Audience::Output,
            "text" => Audience::Text,
            _ => Audience::Anyone,
        };
        let statistics = self.detached(py, Pulse::new(show_progress), |session, pulse| {
            let parts =
                parts.into_iter().map(|(name, values)| Ok((name, symbols::values(&from_python(values))?)));
            let parts: Vec<(String, Vec<Value>)> = parts.collect::<Result<_>>()?;
            let parts: Vec<_> = parts.iter().map(|(name, values)| (name.as_str(), &values[..])).collect();
            session.ground(&parts, functions, audience, pulse)
        })?;
        Ok(statistics.rules.into_iter().map(report).collect())
    }

    fn term_batches(&self) -> PyResult<i32> {
        self.with(|session| Ok(session.handover.names.term_batches))
    }

    fn before_solve(&self, py: Python<'_>) -> PyResult<Vec<(&'static str, String)>> {
        let routes = self.detached(py, Pulse::new(None), Session::before_solve)?;
        Ok(routes.into_iter().map(Route::describe).collect())
    }

    fn before_backend(&self, py: Python<'_>) -> PyResult<()> {
        self.detached(py, Pulse::new(None), Session::before_backend)
    }

    fn before_observer(&self, py: Python<'_>) -> PyResult<()> {
        self.detached(py, Pulse::new(None), Session::before_observer)
    }

    fn has_propagator(&self) -> PyResult<bool> {
        self.with(|session| Ok(session.handover.dispatcher.extension().is_some()))
    }

    fn allow_advice(&self, is_allowed: bool) -> PyResult<()> {
        self.with(|session| {
            let extension = session.handover.dispatcher.extension();
            extension.inspect(|extension| extension.advises.store(is_allowed, Relaxed));
            Ok(())
        })
    }

    fn after_backend(&self, atoms: Vec<u64>, externals: Vec<u64>) -> PyResult<()> {
        self.with(|session| {
            session.adopt_atoms(&from_python(atoms))?;
            session.adopt_externals(&from_python(externals))
        })
    }

    fn after_cleanup(&self) -> PyResult<()> {
        self.with(|session| {
            session.after_cleanup();
            Ok(())
        })
    }

    fn after_remove_minimize(&self) -> PyResult<()> {
        self.with(|session| session.grounder().map(Grounder::forget_costs))
    }

    fn after_release(&self, atom: i32) -> PyResult<()> {
        self.with(|session| {
            session.after_release(atom);
            Ok(())
        })
    }
}

#[pyfunction]
fn load_clingo(path: &str) -> PyResult<()> {
    Ok(clingo::load(path).map_err(Failure::Clingo)?)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Engine>()?;
    module.add_function(wrap_pyfunction!(load_clingo, module)?)?;
    module.add("ProgramError", module.py().get_type::<ProgramError>())?;
    module.add("SHOWN_TERM", naming::SHOWN_TERM)?;
    module.add("STRATEGIES", Strategy::ALL.iter().map(|strategy| strategy.name()).collect::<Vec<_>>())?;
    module.add("HANDOVERS", Wish::NAMES.map(|(name, _)| name).to_vec())?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))
}
