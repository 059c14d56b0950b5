//! The grounder of one control, kept in step with clingo.

mod building;
mod catching_up;
mod grounding;
mod outside;

use std::sync::{Arc, Mutex};

use hashbrown::HashMap;

use super::arguments::Printing;
use super::atoms::Pair;
use super::call::Call;
use super::clingo::{Control, Symbol};
use super::coverage::Uncovered;
use super::dispatch::Dispatcher;
use super::extension::Extension;
use super::printer::Printer;
use super::route::{Obstacle, Route};
use super::sender::Sender;
use super::state::State;
use super::terms::Terms;
use super::transfer::Bridge;
use super::{Error, Result};
use crate::headroom::Headroom;
use crate::workers::with_stack_for;
use crate::{Grounder, Options};
use catching_up::Unheard;
pub(super) use grounding::Task;

/// The constants while functions are at work, which may ask for one when the grounder is too busy to answer.
pub(super) type BusyConstants = Mutex<Option<HashMap<String, Symbol>>>;

const LEAST_BYTES_PER_TERM: usize = 24;

pub(super) struct Session {
    /// `None` once the last call has used it up.
    grounder: Option<Grounder>,
    options: Options,
    printing: Printing,
    printer: Option<Printer>,
    pub bridge: Bridge,
    terms: Arc<Mutex<Terms>>,
    busy_constants: Arc<BusyConstants>,
    building: Option<building::SharedCall>,
    news: Unheard,
    /// The externals that stand for assumptions in aspif, which hold for one search.
    expiring: Vec<Pair>,
    /// How many blocks of the user's have the backend open.
    open_backends: u32,
    /// Whether a user's propagator makes decisions.
    pub is_steered: bool,
    /// Whether nothing has gone to clingo in any step, and in this one.
    is_untouched: bool,
    is_step_empty: bool,
    is_broken: bool,
    /// Whether a call is in clingo's `solve`, which prepares the program before it counts as searching.
    is_in_solve: bool,
    /// Whether a search has been started, and not yet been seen to have ended.
    may_be_searching: bool,
    /// Whether an exception has left clasp's assignment in place, which the clean-up would take for facts.
    has_stale_assignment: bool,
    /// Of the grounder's tables and terms.
    memory_bytes: usize,
    /// What the sources take that have been read since the last grounding. Only known under a memory limit.
    new_source_bytes: usize,
}

fn live(grounder: &mut Option<Grounder>) -> Result<&mut Grounder> {
    grounder.as_mut().ok_or_else(|| Error::Refused("the program has ended".into()))
}

impl Session {
    pub fn new(
        control: Control,
        grounder: Grounder,
        options: Options,
        printing: Printing,
        extension: Arc<Extension>,
        busy_constants: Arc<BusyConstants>,
    ) -> Session {
        Session {
            grounder: Some(grounder),
            options: options.with_counted_threads().narrow_shown_terms().only_needed(false),
            printing,
            printer: Printer::new(printing),
            bridge: Bridge::new(control, Dispatcher::new(control, extension, printing.reads_rules)),
            terms: Arc::new(Mutex::new(Terms::new(control.clingo))),
            busy_constants,
            building: None,
            news: Unheard::default(),
            expiring: Vec::new(),
            open_backends: 0,
            is_steered: false,
            is_untouched: true,
            is_step_empty: true,
            is_broken: false,
            is_in_solve: false,
            may_be_searching: false,
            has_stale_assignment: false,
            memory_bytes: 0,
            new_source_bytes: 0,
        }
    }

    pub fn is_broken(&self) -> bool {
        self.is_broken
    }

    /// Only clingo knows when a search ends, so this asks it.
    pub fn state(&mut self) -> State {
        if self.is_in_solve {
            return State::Solving;
        }
        if self.may_be_searching && !self.is_broken {
            if self.bridge.control.is_searching() {
                return State::Solving;
            }
            self.notice_end_of_search();
        }
        let extension = &self.bridge.dispatcher.extension;
        match () {
            () if self.is_broken || extension.is_incomplete() => State::Broken,
            () if extension.has_waiting_clauses() => State::AboutToSolve,
            () if self.open_backends > 0 => State::BackendOpen,
            () => State::Idle,
        }
    }

    /// clingo forgets how a search has ended as soon as it is given anything.
    fn notice_end_of_search(&mut self) {
        let Bridge { control, dispatcher, .. } = &self.bridge;
        let has_failed = dispatcher.extension.has_failed() || control.has_search_failed().unwrap_or(false);
        (self.may_be_searching, self.has_stale_assignment) = (false, has_failed);
        // clasp then keeps a part of that search, and rebuilds the thread that has failed without its propagators.
        self.is_broken = has_failed && control.was_search_parallel().unwrap_or(true);
    }

    /// Must come before anything that makes clingo clean up.
    pub fn drop_stale_assignment(&mut self) -> Result<()> {
        let is_stale = std::mem::take(&mut self.has_stale_assignment);
        if is_stale { self.bridge.control.start_step_without_clean_up() } else { Ok(()) }
    }

    pub fn grounder(&mut self) -> Result<&mut Grounder> {
        live(&mut self.grounder)
    }

    /// Reads a source, unless the call is interrupted or runs out of memory.
    pub fn read(&mut self, call: &Call, read: impl FnOnce(&mut Grounder) -> Result<()>) -> Result<()> {
        let (permit, grounder) = (call.permit(self.new_source_bytes), live(&mut self.grounder)?);
        let result = call.conclude(grounder.with_permit(permit, read));
        if let Err(Error::OutOfMemory) = result {
            // Earlier sources may be parts of the same whole, which must not be grounded without this one.
            grounder.give_up();
        }
        self.new_source_bytes = if result.is_ok() { self.new_source_bytes + call.growth() } else { 0 };
        result
    }

    /// Changes the solver's program. If that stops halfway, the control is broken.
    fn commit<T>(&mut self, change: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        let was_broken = std::mem::replace(&mut self.is_broken, true);
        let result = change(self)?;
        self.is_broken = was_broken;
        Ok(result)
    }

    /// The same, for a change that has clingo print terms, which it does by recursion. Those that the grounder does
    /// not have are at most `other_levels` deep.
    fn commit_shown<T>(
        &mut self,
        other_levels: usize,
        change: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        // A level of a term is a stored term of its own.
        let bytes = self.grounder.as_ref().map_or(0, |grounder| grounder.symbols().bytes());
        with_stack_for(other_levels.max(bytes / LEAST_BYTES_PER_TERM), || self.commit(change))
    }

    /// Must come before anything that makes clingo show atoms, but for the last call, which names only those.
    pub fn declare_shown(&mut self) -> Result<()> {
        self.grounder.as_ref().map_or(Ok(()), |grounder| self.bridge.names.declare_shown(grounder))
    }

    /// Sends the held rules, before somebody else reads or extends the solver's program.
    pub fn flush(&mut self, obstacle: &Obstacle, call: &Call) -> Result<()> {
        // While the user has the backend open, none are held.
        if !self.bridge.dispatcher.holds_rules() {
            return Ok(());
        }
        self.send(call, |dispatcher, sender| dispatcher.send_as_rules(obstacle, &[], sender))
    }

    /// Makes the solver know of a conflict as early as it would from gringo.
    pub fn reveal_conflict(&mut self, call: &Call) -> Result<()> {
        self.flush(&Obstacle::Inspected, call)?;
        if !self.bridge.dispatcher.may_hide_conflict() {
            return Ok(());
        }
        self.send(call, |dispatcher, sender| dispatcher.send_violations(sender))
    }

    fn send(
        &mut self,
        call: &Call,
        work: impl FnOnce(&mut Dispatcher, &mut Sender<'_>) -> Result<()>,
    ) -> Result<()> {
        self.with_backend_closed(|session| {
            session.commit(|Session { bridge: Bridge { control, atoms, dispatcher, .. }, .. }| {
                control.with_backend(|backend| work(dispatcher, &mut Sender::new(atoms, backend, call)))
            })
        })
    }

    /// Leaves the solver with the whole program. Tells how it got there, and whether we may advise it.
    pub fn end_step(&mut self, is_in_background: bool, call: &Call) -> Result<(Vec<Route>, bool)> {
        let control = self.bridge.control;
        if self
            .grounder
            .as_ref()
            .is_some_and(|grounder| grounder.has_ground_programs() && !grounder.has_failed())
        {
            self.ground(Task::Import, call)?;
        }
        self.declare_shown()?;
        self.grounder.iter().try_for_each(|grounder| self.bridge.names.check_shown(grounder.symbols()))?;
        let uncovered = if self.bridge.dispatcher.minds_options() {
            Uncovered::read(control)?
        } else {
            Uncovered::default()
        };
        self.bridge.dispatcher.check_options(&uncovered)?;
        if call.is_memory_limited() {
            // clasp does not survive a thread that fails to start.
            let threads = control.solver_threads()? - 1 + usize::from(is_in_background);
            call.reserve(threads * Headroom::thread_stack_bytes())?;
        }
        self.release_expired()?;
        self.with_backend_closed(|session| {
            session.commit(|session| {
                let Bridge { atoms, dispatcher, .. } = &mut session.bridge;
                dispatcher.end_step(atoms, &uncovered, call)
            })
        })?;
        self.news.has_solved = true;
        // Some modes of enumeration rely on the order that the user's heuristic gives.
        let advises = self.bridge.dispatcher.extension.has_lazy_constraints()
            && !self.is_steered
            && !control.option("solver", "heuristic")?.iter().any(|name| name.starts_with("domain"));
        (self.is_in_solve, self.may_be_searching) = (true, true);
        Ok((std::mem::take(&mut self.bridge.dispatcher.routes), advises))
    }

    /// Must follow [`Session::end_step`] when clingo's `solve` has returned, or will not be called.
    pub fn leave_solve(&mut self, is_out_of_memory: bool) {
        self.is_in_solve = false;
        // clasp would go on with as much of the program as it had prepared.
        self.is_broken |= is_out_of_memory;
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        // The trees of rules are freed recursively.
        let levels = self.grounder.as_ref().map_or(0, Grounder::deepest_term);
        with_stack_for(levels, || drop(self.grounder.take()));
    }
}
