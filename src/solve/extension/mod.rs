//! Our propagator inside the solver. Before a search it adds the clauses, and during one it runs the
//! lazy constraints.

mod join;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};

use super::atoms::Pair;
use super::call::Call;
use super::clingo::{Assignment, Clingo, Control, Init, Propagator, SolverLiteral, SolverThread, Weighted};
use super::{Error, Result, lock};
use crate::completion::{AtomLiterals, ClauseSolver, Completed};
use crate::lazy::{self, Constraint, Trail};
use join::Join;
pub(super) use join::ROWS_PER_CHECK;

/// What taking a lazy constraint allocates at most, for each row that is no fact.
const LAZY_BYTES_PER_ROW: usize = 256;

/// What the solver can only be given as it starts.
#[derive(Default)]
pub(super) struct Delivery {
    /// Those of all atoms in the next two that the backend has.
    pub links: Vec<Pair>,
    pub completed: Option<Completed>,
    pub constraints: Vec<Constraint>,
    pub is_last: bool,
    /// Whether the solver can draw conclusions before it has started, and lose none of them.
    pub may_propagate: bool,
}

pub(super) struct Extension {
    control: Control,
    waiting: Mutex<Vec<Delivery>>,
    literals: Mutex<AtomLiterals<SolverLiteral>>,
    lazy: RwLock<Lazy>,
    /// Whether the solver has only a part of a delivery.
    is_incomplete: AtomicBool,
    /// Whether the lazy constraints may advise the solver, which they must not if the user steers it.
    advises: AtomicBool,
    /// Whether the caller can only cancel the search once it has started.
    is_in_background: AtomicBool,
    /// Whether the search has been interrupted through us, or the next one if none runs.
    is_interrupted: AtomicBool,
    /// Whether a callback has failed in the latest search. clasp does not say so if it was also interrupted.
    has_failed: AtomicBool,
    /// The call that waits for the search, while there is one.
    call: Mutex<Option<Call>>,
}

#[derive(Default)]
struct Lazy {
    propagator: lazy::Propagator,
    has_constraints: bool,
    threads: Vec<PerThread>,
}

/// Only one thread of the solver uses it.
#[derive(Default)]
struct PerThread {
    trail: Mutex<Trail>,
    /// The changes that the trail has yet to take back. The solver may undo some while it is in use.
    undone: AtomicUsize,
    /// Whether the check that has just passed has yielded, for which the solver asks for it again.
    is_checked: AtomicBool,
}

impl Lazy {
    fn trail(&self, thread: usize) -> MutexGuard<'_, Trail> {
        let PerThread { trail, undone, .. } = &self.threads[thread];
        let mut trail = lock(trail);
        if let changes @ 1.. = undone.swap(0, Relaxed) {
            self.propagator.undo(&mut trail, changes);
        }
        trail
    }
}

impl Extension {
    pub fn new(control: Control) -> Extension {
        let (waiting, literals, lazy, is_incomplete, advises, is_in_background, is_interrupted, call) =
            Default::default();
        Extension {
            control,
            waiting,
            literals,
            lazy,
            is_incomplete,
            advises,
            is_in_background,
            is_interrupted,
            has_failed: false.into(),
            call,
        }
    }

    pub fn deliver(&self, delivery: Delivery) {
        lock(&self.waiting).push(delivery);
    }

    /// Whether clauses wait for a search that has not started.
    pub fn has_waiting_clauses(&self) -> bool {
        lock(&self.waiting).iter().any(|delivery| delivery.completed.is_some())
    }

    pub fn has_lazy_constraints(&self) -> bool {
        self.lazy().has_constraints
            || lock(&self.waiting).iter().any(|delivery| !delivery.constraints.is_empty())
    }

    pub fn is_incomplete(&self) -> bool {
        self.is_incomplete.load(Relaxed)
    }

    pub fn prepare_search(&self, advises: bool, is_in_background: bool) {
        self.advises.store(advises, Relaxed);
        self.is_in_background.store(is_in_background, Relaxed);
        self.has_failed.store(false, Relaxed);
    }

    /// Whether the latest search may have threads of its own that still run.
    pub fn is_in_background(&self) -> bool {
        self.is_in_background.load(Relaxed)
    }

    pub fn note_failure(&self) {
        self.has_failed.store(true, Relaxed);
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed.load(Relaxed)
    }

    /// Runs a part of the search, during which a long join asks the call whether to go on.
    pub fn attend<T>(&self, call: &Call, search: impl FnOnce() -> T) -> T {
        let outer = lock(&self.call).replace(call.clone());
        let result = search();
        *lock(&self.call) = outer;
        result
    }

    pub fn interrupt(&self) {
        self.is_interrupted.store(true, Relaxed);
        self.control.interrupt();
    }

    fn should_stop(&self) -> bool {
        let call = lock(&self.call).clone().filter(|_| !self.is_interrupted.load(Relaxed));
        if let Some((Err(error), call)) = call.map(|call| (call.check(), call)) {
            call.keep(error);
            self.interrupt();
        }
        self.is_interrupted.load(Relaxed)
    }

    fn reserve(&self, bytes: usize) -> Result<()> {
        lock(&self.call).as_ref().map_or(Ok(()), |call| call.reserve(bytes))
    }

    fn lazy(&self) -> RwLockReadGuard<'_, Lazy> {
        self.lazy.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn load(&self, delivery: Delivery, lazy: &mut Lazy, init: &mut Init) -> Result<()> {
        let Delivery { links, completed, constraints, is_last, may_propagate } = delivery;
        let literals = &mut *lock(&self.literals);
        self.reserve(4 * size_of_val(&links[..]) + completed.as_ref().map_or(0, Completed::loading_bytes))?;
        let link = |(ours, theirs)| {
            let literal = init.literal_of(theirs)?;
            if !is_last {
                init.freeze(literal)?;
            }
            Ok((ours, literal))
        };
        let links = links.into_iter().map(link).collect::<Result<_>>()?;
        if completed.is_some() {
            add_idle_binary_clause(init)?;
        }
        literals.load(links, completed, &mut Clauses { init, freezes: !is_last })?;
        for constraint in constraints {
            if !init.is_consistent() {
                break;
            }
            self.reserve(constraint.atoms().count() * LAZY_BYTES_PER_ROW)?;
            let literal_of = |atom| literals.of(atom, SolverLiteral::TRUE);
            constraint.atoms().try_for_each(|atom| init.freeze(literal_of(atom)))?;
            let mut join = Join::new(self, init);
            let watched = lazy.propagator.add(constraint, |atom| literal_of(atom).0, &mut join);
            join.conclude(watched)?.into_iter().try_for_each(|literal| init.watch(SolverLiteral(literal)))?;
            lazy.has_constraints = true;
            if may_propagate {
                init.propagate()?;
            }
        }
        Ok(())
    }
}

/// clasp ranks the variables by their binary clauses at first. If there is none at all, which its own translation of
/// rules hardly allows, it goes by the literals that long clauses happen to watch, and that scatters the search.
fn add_idle_binary_clause(init: &mut Init) -> Result<()> {
    let pair = [init.add_variable(false)?, init.add_variable(false)?];
    init.add_clause(&pair)?;
    pair.into_iter().try_for_each(|literal| init.add_clause(&[literal]))
}

impl Propagator for Extension {
    fn clingo(&self) -> Clingo {
        self.control.clingo
    }

    fn init(&self, init: &mut Init) -> Result<()> {
        let is_incomplete = self.is_incomplete.swap(true, Relaxed);
        // A signal's handler may ask for the control's state meanwhile, so no lock is held for long.
        let mut lazy = std::mem::take(&mut *self.lazy.write().unwrap_or_else(PoisonError::into_inner));
        if init.threads() > lazy.threads.len() {
            // A new thread gets only the watches of this step.
            lazy.propagator.watched().try_for_each(|literal| init.watch(SolverLiteral(literal)))?;
        }
        lazy.threads.resize_with(init.threads(), PerThread::default);
        let waiting = std::mem::take(&mut *lock(&self.waiting));
        for delivery in waiting {
            // A conflict at this point is for good, so nothing that is left out would matter.
            if init.is_consistent() {
                self.load(delivery, &mut lazy, init)?;
            }
        }
        *self.lazy.write().unwrap_or_else(PoisonError::into_inner) = lazy;
        self.is_incomplete.store(is_incomplete, Relaxed);
        // An interruption that is meant for this search ends it at its start. Any other is past.
        self.is_interrupted.store(false, Relaxed);
        Ok(())
    }

    fn propagate(&self, thread: &mut SolverThread, changes: &[SolverLiteral]) -> Result<()> {
        let lazy = self.lazy();
        let mut trail = lazy.trail(thread.number());
        let mut join = Join::new(self, thread);
        let result = lazy.propagator.propagate(&mut trail, SolverLiteral::numbers(changes), &mut join);
        join.conclude(result)
    }

    fn undo(&self, thread: usize, changes: usize) {
        if let Some(own) = self.lazy().threads.get(thread) {
            own.undone.fetch_add(changes, Relaxed);
        }
    }

    fn check(&self, thread: &mut SolverThread) -> Result<()> {
        let lazy = self.lazy();
        let is_checked = &lazy.threads[thread.number()].is_checked;
        if is_checked.swap(false, Relaxed) {
            return Ok(());
        }
        let mut join = Join::for_check(self, thread);
        let result = lazy.propagator.check(&mut join);
        is_checked.store(join.has_finished_with_yields() && result.is_ok(), Relaxed);
        join.conclude(result)
    }

    fn advise(&self, thread: usize, assignment: &Assignment, picked: SolverLiteral) -> Option<SolverLiteral> {
        if !self.advises.load(Relaxed) {
            return None;
        }
        let (lazy, value) = (self.lazy(), |literal| assignment.value(SolverLiteral(literal)));
        lazy.propagator
            .advise(&mut lazy.trail(thread), picked.0, assignment.level(), value)
            .map(SolverLiteral)
    }
}

/// The solver, as completion needs it.
struct Clauses<'a> {
    init: &'a mut Init,
    /// Whether later steps may use the variables.
    freezes: bool,
}

impl ClauseSolver for Clauses<'_> {
    type Literal = SolverLiteral;
    type Error = Error;
    const TRUE: SolverLiteral = SolverLiteral::TRUE;

    fn add_variable(&mut self) -> Result<SolverLiteral> {
        self.init.add_variable(self.freezes)
    }

    #[inline]
    fn add_clause(&mut self, clause: &[SolverLiteral]) -> Result<()> {
        self.init.add_clause(clause)
    }

    fn add_threshold(
        &mut self,
        output: SolverLiteral,
        inputs: &[(SolverLiteral, i32)],
        bound: i32,
    ) -> Result<()> {
        let inputs: Vec<_> = inputs.iter().map(|&(literal, weight)| Weighted(literal, weight)).collect();
        self.init.add_threshold(output, &inputs, bound)
    }

    fn propagate(&mut self) -> Result<()> {
        self.init.propagate()
    }
}
