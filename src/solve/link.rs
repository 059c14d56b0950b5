//! The one way into a control. Each call is first admitted by the control's [`State`].
//!
//! A call then commits wholly, or leaves the solver with the program that it had, or breaks the control.
//! The host is told of the outcome only when the control is free again, so it may call back.

use std::path::Path;
use std::sync::{Arc, Mutex};

use super::call::{Call, Host};
use super::clingo::{Control, Kind, Literal, Node, Symbol};
use super::extension::Extension;
use super::naming::UnnamedAtoms;
use super::route::{Handover, Obstacle};
use super::session::{BusyConstants, Session, Task};
use super::state::{Request, State};
use super::turns::Turns;
use super::{Clingo, Error, Result, arguments, lock};
use crate::{ExternalValue, Format, Grounder, Options, Program};

/// How to take a source. By default, a `#script` in it is an error.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    /// Whether clingo is to run scripts, which it does if their language is enabled.
    pub runs_scripts: bool,
    /// Whether nobody looks before the next grounding or search. The source then waits for that as a whole,
    /// where otherwise its aspif would reach clingo at once.
    pub may_wait: bool,
}

/// Our grounder, in the place of the one in a `clingo_control_t`.
pub struct Link {
    pub(super) control: Control,
    turns: Turns,
    extension: Arc<Extension>,
    busy_constants: Arc<BusyConstants>,
    unnamed: Arc<Mutex<Vec<UnnamedAtoms>>>,
}

impl Link {
    pub(super) fn new(
        control: Control,
        mut program: Program,
        arguments: &[String],
        options: Options,
    ) -> Result<Link> {
        let printing = arguments::apply(arguments, &mut program)?;
        if printing.format == Some(Format::Text) {
            control.discard_output()?;
        }
        let (extension, busy_constants) = (Arc::new(Extension::new(control)), Arc::default());
        let (grounder, constants) = (Grounder::new(program), Arc::clone(&busy_constants));
        let session = Session::new(control, grounder, options, printing, Arc::clone(&extension), constants);
        let unnamed = Arc::clone(&session.bridge.names.unnamed);
        Ok(Link { control, unnamed, turns: Turns::new(session), extension, busy_constants })
    }

    /// Links to a control that was made with these arguments, and whose symbols may have any name.
    ///
    /// # Safety
    ///
    /// `address` must be that of a `clingo_control_t` of this library. No method may be called once that
    /// is freed, and it must start no search once the link is dropped.
    #[allow(unsafe_code)]
    pub unsafe fn attach(
        clingo: Clingo,
        address: usize,
        arguments: &[String],
        options: Options,
    ) -> Result<Link> {
        // SAFETY: the caller vouches for it.
        let link =
            Link::new(unsafe { Control::borrow(clingo, address) }, Program::new(), arguments, options)?;
        link.enter(Request::Prepare, |session| {
            let grounder = session.grounder()?;
            grounder.accept_scripts();
            grounder.accept_any_name();
            Ok(())
        })?;
        Ok(link)
    }

    pub(super) fn enter<T>(
        &self,
        request: Request,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        self.control.clingo.prepare_thread();
        let mut session = self.turns.take(request)?;
        session.as_mut().map_or(State::Busy, |session| session.state()).admit(request)?;
        let session = session.as_mut().expect("a busy control admits only inspection");
        if matches!(request, Request::Extend | Request::Adjust | Request::Solve) {
            session.drop_stale_assignment()?;
        }
        work(session)
    }

    /// Sets how the next steps are handed over.
    pub fn set_handover(&self, handover: Handover) -> Result<()> {
        self.enter(Request::Prepare, |session| {
            session.bridge.dispatcher.handover = handover;
            Ok(())
        })
    }

    /// As [`Grounder::add_to_part`].
    pub fn add(
        &self,
        part: (&str, &[&str]),
        name: &str,
        text: &[u8],
        reading: Reading,
        host: Arc<dyn Host>,
    ) -> Result<()> {
        let mut copy = Vec::new();
        let is_copied = copy.try_reserve_exact(text.len()).map(|()| copy.extend_from_slice(text)).is_ok();
        self.read(reading, host, |grounder| {
            if !is_copied {
                return Err(Error::OutOfMemory);
            }
            Ok(grounder.add_to_part(part.0, part.1, name, copy)?)
        })
    }

    /// As [`Grounder::add_file`].
    pub fn load(&self, path: &Path, reading: Reading, host: Arc<dyn Host>) -> Result<()> {
        self.read(reading, host, |grounder| grounder.add_file(path))
    }

    /// As a `ProgramBuilder` adds a statement. It goes to the part in which the last source has ended.
    ///
    /// # Safety
    ///
    /// `address` must be that of a `clingo_ast_t` of this library, which no other thread uses meanwhile.
    #[allow(unsafe_code)]
    pub unsafe fn add_tree(&self, address: usize, host: impl FnOnce() -> Arc<dyn Host>) -> Result<()> {
        // SAFETY: the caller vouches for it.
        let statement = unsafe { Node::acquire(self.control.clingo, address) };
        if statement.kind()? == Kind::SCRIPT {
            return self.control.add_trees(&[statement]);
        }
        self.enter(Request::Prepare, |session| session.add_tree(&statement, host))
    }

    pub(super) fn read<E: Into<Error>>(
        &self,
        reading: Reading,
        host: Arc<dyn Host>,
        read: impl FnOnce(&mut Grounder) -> std::result::Result<(), E>,
    ) -> Result<()> {
        let call = Call::new(host);
        let found = self.enter(Request::Prepare, |session| {
            if !reading.may_wait {
                // Only an earlier `#show` hides the atoms of aspif.
                session.declare_shown()?;
            }
            let result = session.read(&call, |grounder| read(grounder).map_err(E::into));
            let grounder = session.grounder()?;
            let (found, has_aspif) = (grounder.take_scripts(), grounder.has_ground_programs());
            result?;
            match session.state() {
                State::Solving => session.declare_shown()?,
                // As in clingo, it needs no call of `ground`.
                State::Idle | State::BackendOpen if has_aspif && !reading.may_wait => {
                    _ = session.ground(Task::Import, &call)?
                }
                _ => {}
            }
            Ok(found)
        })?;
        for script in found {
            let (location, language, code) = (&script.location, &script.language, &script.code);
            let refusal = || Err(Error::Refused(format!("{location}: error: scripts are refused")));
            let result = if reading.runs_scripts {
                self.control.run_script(location, language, code)
            } else {
                refusal()
            };
            if result.is_err() {
                // The rules have been read, and must not be grounded without their functions.
                _ = self.enter(Request::Prepare, |session| session.grounder().map(Grounder::give_up));
                return result;
            }
        }
        Ok(())
    }

    /// Has clingo read ground programs itself.
    pub fn load_aspif(&self, paths: &[String], host: Arc<dyn Host>) -> Result<()> {
        self.enter(Request::Extend, |session| session.load_aspif(paths, &Call::new(host)))
    }

    /// The value of a constant. A function may ask for one during a grounding.
    pub fn constant(&self, name: &str, host: Arc<dyn Host>) -> Result<Option<Symbol>> {
        if let Some(constants) = &*lock(&self.busy_constants) {
            return Ok(constants.get(name).copied());
        }
        self.enter(Request::Prepare, |session| session.constant(name, &Call::new(host)))
    }

    /// Fails unless the caller can have this much memory for its arguments.
    pub fn reserve(&self, bytes: usize, host: Arc<dyn Host>) -> Result<()> {
        Call::new(host).reserve(bytes)
    }

    /// The name of one of clingo's atoms, if the grounder knows one.
    pub fn name_of(&self, atom: Literal, host: Arc<dyn Host>) -> Result<Option<Symbol>> {
        self.turns.take(Request::Inspect)?.map_or(Ok(None), |session| session.name_of(atom, &Call::new(host)))
    }

    /// Grounds parts, each with the values of its parameters.
    pub fn ground(&self, parts: &[(&str, Vec<Symbol>)], host: Arc<dyn Host>) -> Result<()> {
        self.perform(Task::Parts(parts), host)
    }

    pub(super) fn perform(&self, task: Task<'_>, host: Arc<dyn Host>) -> Result<()> {
        let call = Call::new(host);
        let grounded = self.enter(Request::Extend, |session| session.ground(task, &call))?;
        call.host().grounded(grounded)
    }

    /// Blocks may be nested.
    pub fn open_backend(&self, host: Arc<dyn Host>) -> Result<()> {
        self.enter(Request::Extend, |session| session.open_backend(&Call::new(host)))
    }

    /// Ends one block.
    pub fn close_backend(&self) -> Result<()> {
        self.enter(Request::CloseBackend, Session::close_backend)
    }

    /// It is called for each atom, so the host is only made when it is needed.
    fn use_backend<T>(
        &self,
        host: impl FnOnce() -> Arc<dyn Host>,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        self.enter(Request::Prepare, |session| {
            if session.is_backend_behind() {
                session.make_way(&Call::new(host()))?;
            }
            work(session)
        })
    }

    /// The backend's atom for a symbol, which later rules can then match.
    pub fn backend_atom(&self, symbol: Symbol, host: impl FnOnce() -> Arc<dyn Host>) -> Result<Literal> {
        self.use_backend(host, |session| session.backend_atom(symbol))
    }

    /// Makes an atom external through the backend.
    pub fn backend_external(
        &self,
        atom: Literal,
        value: ExternalValue,
        host: impl FnOnce() -> Arc<dyn Host>,
    ) -> Result<()> {
        self.use_backend(host, |session| session.backend_external(atom, value))
    }

    /// Must come before the backend gets an edge.
    pub fn before_edge(&self) -> Result<()> {
        self.enter(Request::Prepare, |session| {
            session.bridge.dispatcher.may_have_edges = true;
            Ok(())
        })
    }

    /// Must come before an observer or another backend is registered, which is to see all later rules.
    pub fn before_observer(&self, host: Arc<dyn Host>) -> Result<()> {
        self.enter(Request::Prepare, |session| {
            session.flush(&Obstacle::Observed, &Call::new(host))?;
            session.bridge.dispatcher.is_observed = true;
            Ok(())
        })
    }

    /// Must come before a user's propagator is registered.
    pub fn before_propagator(&self, decides: bool) -> Result<()> {
        self.enter(Request::Prepare, |session| {
            session.is_steered |= decides;
            Ok(())
        })
    }

    /// Must come before clingo's tables of atoms are read. They are current unless the control is broken.
    pub fn before_atoms(&self) -> Result<()> {
        let is_broken = self.turns.take(Request::Inspect)?.is_some_and(|session| session.is_broken());
        if is_broken { State::Broken.admit(Request::Inspect) } else { Ok(()) }
    }

    /// Converts the hidden atoms that are missing from clingo's table, since its symbols cannot hold them.
    pub fn map_unnamed_atoms<T>(&self, convert: impl FnMut(&UnnamedAtoms) -> T) -> Vec<T> {
        lock(&self.unnamed).iter().map(convert).collect()
    }

    /// Must come before clingo is asked whether it has a conflict.
    pub fn before_conflict(&self, host: Arc<dyn Host>) -> Result<()> {
        let Some(mut session) = self.turns.take(Request::Inspect)? else {
            return State::Busy.admit(Request::Inspect);
        };
        session.state().admit(Request::Inspect)?;
        session.reveal_conflict(&Call::new(host))
    }

    /// Must come before clingo's statistics are read. Those of a broken control still say what it has done.
    pub fn before_statistics(&self, host: Arc<dyn Host>) -> Result<()> {
        let session = self.turns.take(Request::Inspect)?.filter(|session| !session.is_broken());
        session.map_or(Ok(()), |mut session| session.flush(&Obstacle::Inspected, &Call::new(host)))
    }

    /// Sets an external, or releases it.
    pub fn assign_external(&self, literal: Literal, value: ExternalValue, host: Arc<dyn Host>) -> Result<()> {
        self.enter(Request::Adjust, |session| session.assign_external(literal, value, &Call::new(host)))
    }

    /// Replaces the atoms that are projected on, or adds to them.
    pub fn update_projection(&self, atoms: &[Literal], appends: bool) -> Result<()> {
        self.enter(Request::Adjust, |session| {
            session.bridge.dispatcher.has_projection = true;
            self.control.update_projection(atoms, appends)
        })
    }

    /// Drops all costs.
    pub fn remove_minimize(&self) -> Result<()> {
        self.enter(Request::Adjust, |session| {
            self.control.remove_minimize()?;
            session.bridge.dispatcher.has_costs = false;
            session.grounder().map(Grounder::forget_costs)
        })
    }

    /// Has clingo drop what the last search has found to be false. The grounder hears of it with the next step.
    pub fn clean_up(&self) -> Result<()> {
        self.enter(Request::Adjust, |_| self.control.clean_up())
    }

    /// Ends the step, and has `start` call clingo's `solve`. The search may outlast that.
    pub fn search<T>(
        &self,
        is_in_background: bool,
        host: Arc<dyn Host>,
        start: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let call = Call::new(host);
        let (routes, advises) =
            self.enter(Request::Solve, |session| session.end_step(is_in_background, &call))?;
        let result = call.host().handed_over(routes).and_then(|()| {
            self.extension.prepare_search(advises, is_in_background);
            self.extension.attend(&call, start)
        });
        self.turns.wait().leave_solve(matches!(result, Err(Error::OutOfMemory)));
        call.conclude(result)
    }

    /// Whether the search may run long joins, and so should go on by [`Link::continue_search`].
    pub fn has_lazy_constraints(&self) -> bool {
        self.extension.has_lazy_constraints()
    }

    /// Has `advance` run a search that has waited at a model. The host can stop a lazy join meanwhile.
    pub fn continue_search<T>(&self, host: Arc<dyn Host>, advance: impl FnOnce() -> Result<T>) -> Result<T> {
        let call = Call::new(host);
        call.conclude(self.extension.attend(&call, advance))
    }

    /// Must be told when a callback of the user's fails during a search. Any thread may call it.
    pub fn note_failed_callback(&self) {
        self.extension.note_failure();
    }

    /// Whether a search runs, or waits at a model.
    pub fn is_searching(&self) -> bool {
        self.control.is_searching()
    }

    /// Should be told when the control has been freed. Otherwise a search in the background may still use the
    /// link's propagator when the link is dropped, so that is kept.
    pub fn note_freed_control(&self) {
        self.extension.prepare_search(false, false);
    }

    /// Ends the search, or the next one. Any thread may call it at any time.
    pub fn interrupt(&self) {
        self.extension.interrupt();
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        if self.extension.is_in_background() {
            std::mem::forget(Arc::clone(&self.extension));
        }
    }
}
