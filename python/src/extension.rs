//! Our propagator inside the solver. Before a search it adds the clauses, and during one it runs the
//! lazy constraints.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};

use asp_ground::Diagnostic;
use asp_ground::lazy::{self, Constraint, Trail};

use crate::clauses::{Completed, Link, SolverLiterals};
use crate::clingo::{Assignment, Error, Init, Propagator, Result, Search};

/// What the solver can only be given as it starts.
#[derive(Default)]
pub struct Delivery {
    /// Those of all atoms in the other two that the backend has.
    pub links: Vec<Link>,
    pub step: Option<Completed>,
    pub constraints: Vec<Constraint>,
    pub is_last: bool,
}

#[derive(Default)]
pub struct Extension {
    loader: Mutex<Loader>,
    lazy: RwLock<Lazy>,
    /// Whether the lazy constraints may advise the solver, which they must not if the user steers it.
    pub advises: AtomicBool,
}

#[derive(Default)]
struct Loader {
    waiting: Vec<Delivery>,
    literals: SolverLiterals,
}

#[derive(Default)]
struct Lazy {
    propagator: lazy::Propagator,
    /// By the solver's thread, which alone locks it.
    trails: Vec<Mutex<Trail>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Extension {
    pub fn deliver(&self, delivery: Delivery) {
        lock(&self.loader).waiting.push(delivery);
    }

    fn lazy(&self) -> RwLockReadGuard<'_, Lazy> {
        self.lazy.read().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Propagator for Extension {
    fn init(&self, init: &mut Init) -> Result<()> {
        let Loader { waiting, literals } = &mut *lock(&self.loader);
        let Lazy { propagator, trails } = &mut *self.lazy.write().unwrap_or_else(PoisonError::into_inner);
        trails.resize_with(trails.len().max(init.threads()), Default::default);
        // A conflict at this point is for good, so nothing that is left out would matter.
        for Delivery { links, step, constraints, is_last } in waiting.drain(..) {
            if init.is_consistent() {
                literals.load(links, step, is_last, init)?;
            }
            for constraint in constraints {
                if init.is_consistent() {
                    add_lazy(constraint, literals, propagator, init)?;
                }
            }
        }
        Ok(())
    }

    fn propagate(&self, search: &mut Search, changes: &[i32]) -> Result<()> {
        let lazy = self.lazy();
        let mut trail = lock(&lazy.trails[search.thread()]);
        lend(search, |solver| lazy.propagator.propagate(&mut trail, changes, solver))
    }

    fn undo(&self, thread: usize, changes: usize) {
        let lazy = self.lazy();
        lazy.propagator.undo(&mut lock(&lazy.trails[thread]), changes);
    }

    fn check(&self, search: &mut Search) -> Result<()> {
        lend(search, |solver| self.lazy().propagator.check(solver))
    }

    fn advise(&self, thread: usize, assignment: &Assignment, picked: i32) -> Option<i32> {
        if !self.advises.load(Relaxed) {
            return None;
        }
        let lazy = self.lazy();
        let mut trail = lock(&lazy.trails[thread]);
        lazy.propagator.advise(&mut trail, picked, assignment.level(), |literal| assignment.value(literal))
    }
}

fn add_lazy(
    constraint: Constraint,
    literals: &SolverLiterals,
    propagator: &mut lazy::Propagator,
    init: &mut Init,
) -> Result<()> {
    constraint.atoms().try_for_each(|atom| init.freeze(literals.of(atom)))?;
    let watched = lend(init, |solver| propagator.add(constraint, |atom| literals.of(atom), solver))?;
    watched.into_iter().try_for_each(|literal| init.watch(literal))?;
    init.propagate()
}

/// The solver for the engine, which cannot carry clingo's errors. One ends the work, and waits here.
struct Lent<'a, S> {
    solver: &'a mut S,
    failure: Option<Error>,
}

fn lend<S, T>(
    solver: &mut S,
    work: impl FnOnce(&mut Lent<'_, S>) -> std::result::Result<T, Box<Diagnostic>>,
) -> Result<T> {
    let mut lent = Lent { solver, failure: None };
    let result = work(&mut lent).map_err(|diagnostic| Error(diagnostic.to_string()));
    lent.failure.map_or(result, Err)
}

impl<S> Lent<'_, S> {
    fn goes_on(&mut self, result: Result<bool>) -> bool {
        result.map_err(|error| self.failure = Some(error)).unwrap_or(false)
    }
}

impl lazy::Solver for Lent<'_, Init> {
    fn value(&self, literal: i32) -> Option<bool> {
        self.solver.value(literal)
    }

    fn add_clause(&mut self, clause: &[i32]) -> bool {
        let result = self.solver.add_clause(clause).map(|()| self.solver.is_consistent());
        self.goes_on(result)
    }
}

impl lazy::Solver for Lent<'_, Search> {
    #[inline]
    fn value(&self, literal: i32) -> Option<bool> {
        self.solver.value(literal)
    }

    fn add_clause(&mut self, clause: &[i32]) -> bool {
        let result = self.solver.learn_clause(clause);
        self.goes_on(result)
    }
}
