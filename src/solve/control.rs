//! The control of a program in Rust, which owns its solver.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::answers::Answers;
use super::call::Host;
use super::clingo::{Literal, Mode, OwnedControl};
use super::link::{Link, Reading};
use super::terms::{export_value, export_values};
use super::{Clingo, Error, Handover, Result, Route, lock};
use crate::{ExternalValue, Grounded, Monitor, Options, Program, Value};

/// A [`Grounder`](crate::Grounder) with clingo's solver behind it: ground some parts, solve, and go on.
///
/// A call that is [refused](Error::Refused) changes nothing. After an error in a source or in grounding,
/// the control grounds no more, but still solves what it had. If a call ends while the solver is taking
/// the program, all later ones are refused.
///
/// The [`Monitor`] of the options stops a search as well as a grounding. Their limits hold for each grounding.
pub struct Control {
    /// The solver calls into the link, and so must be dropped first.
    solver: OwnedControl,
    link: Link,
    caller: Arc<Caller>,
}

/// Keeps what the link reports.
struct Caller {
    monitor: Option<Monitor>,
    grounded: Mutex<Option<Grounded>>,
    routes: Mutex<Vec<Route>>,
}

impl Host for Caller {
    fn poll(&self, grounding: Option<&Monitor>) -> Result<()> {
        let is_cancelled = |own: &Monitor| grounding.map_or_else(|| own.poll(), |inner| inner.relay_to(own));
        if self.monitor.as_ref().is_some_and(is_cancelled) { Err(Error::Cancelled) } else { Ok(()) }
    }

    fn grounded(&self, grounded: Grounded) -> Result<()> {
        *lock(&self.grounded) = Some(grounded);
        Ok(())
    }

    fn handed_over(&self, routes: Vec<Route>) -> Result<()> {
        *lock(&self.routes) = routes;
        Ok(())
    }
}

impl Control {
    /// Starts from the sources, constants and functions of a program. `arguments` are options of the `clingo`
    /// command, such as `--models=0` for all answer sets or `--opt-mode=optN`.
    pub fn new(clingo: Clingo, program: Program, arguments: &[&str], options: Options) -> Result<Control> {
        let arguments: Vec<String> = arguments.iter().map(|&argument| argument.into()).collect();
        let solver = OwnedControl::new(clingo, &arguments)?;
        let monitor = options.chosen_monitor().cloned();
        let caller = Arc::new(Caller { monitor, grounded: Mutex::default(), routes: Mutex::default() });
        Ok(Control { link: Link::new(solver.0, program, &arguments, options)?, solver, caller })
    }

    fn host(&self) -> Arc<dyn Host> {
        self.caller.clone()
    }

    /// Sets how the solver gets the next steps.
    pub fn set_handover(&mut self, handover: Handover) -> Result<()> {
        self.link.set_handover(handover)
    }

    /// As [`Program::add_file`].
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.link.load(path.as_ref(), Reading::default(), self.host())
    }

    /// As [`Program::add_source`].
    pub fn add_source(&mut self, name: &str, text: impl Into<Vec<u8>>) -> Result<()> {
        self.link.read(Reading::default(), self.host(), |grounder| grounder.add_source(name, text))
    }

    /// As [`Grounder::add_fact`](crate::Grounder::add_fact).
    pub fn add_fact(&mut self, part: &str, atom: &Value) -> Result<()> {
        self.link.read(Reading::default(), self.host(), |grounder| grounder.add_fact(part, atom))
    }

    /// Grounds parts, each with the values of its parameters, as [`Grounder::ground`](crate::Grounder::ground) does.
    pub fn ground(&mut self, parts: &[(&str, &[Value])]) -> Result<Grounded> {
        self.caller.poll(None)?;
        let export = |&(name, values)| Ok((name, export_values(values, self.solver.0.clingo)?));
        self.link.ground(&parts.iter().map(export).collect::<Result<Vec<_>>>()?, self.host())?;
        Ok(lock(&self.caller.grounded).take().expect("the link has reported it"))
    }

    fn literal(&self, atom: &Value) -> Result<Option<Literal>> {
        let solver = self.solver.0;
        Ok(solver.find(export_value(atom, solver.clingo)?)?.map(|found| found.literal))
    }

    /// Sets the truth of an external for the next searches, or releases it. As in clingo, nothing happens
    /// to an atom that is unknown or has rules.
    pub fn assign_external(&mut self, atom: &Value, value: ExternalValue) -> Result<()> {
        self.literal(atom)?.map_or(Ok(()), |literal| self.link.assign_external(literal, value, self.host()))
    }

    /// Ends the step, and starts a search for answer sets in which each of these atoms has this truth.
    /// It goes as far as the answers are asked for.
    pub fn solve(&mut self, assumptions: &[(Value, bool)]) -> Result<Answers<'_>> {
        self.caller.poll(None)?;
        let mut literals = Vec::new();
        for (atom, truth) in assumptions {
            match self.literal(atom)? {
                Some(literal) => literals.push(if *truth { literal } else { -literal }),
                // An unknown atom is false, and so is any contradiction.
                None if *truth => literals.extend([Literal(1), Literal(-1)]),
                None => {}
            }
        }
        // Only a search on another thread leaves this one free to look at the monitor.
        let is_watched = self.caller.monitor.is_some();
        let mode = if is_watched { Mode::InBackground } else { Mode::ModelByModel };
        let search =
            self.link.search(is_watched, self.host(), || self.solver.0.start_search(mode, &literals))?;
        Ok(Answers::new(search, &self.link, self.host(), is_watched))
    }

    /// How the rules of the latest step that was solved have reached the solver.
    pub fn routes(&self) -> Vec<Route> {
        lock(&self.caller.routes).clone()
    }
}

impl Drop for Control {
    fn drop(&mut self) {
        // The solver goes first, and ends its search.
        self.link.note_freed_control();
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").finish_non_exhaustive()
    }
}
