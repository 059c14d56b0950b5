//! Registers a propagator with clingo, and wraps what its callbacks are given.

use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;

use super::{Clingo, Control, Handle, Literal, SolverLiteral, Weighted, slice};
use crate::solve::{Error, Result};

const EQUIVALENCE: c_int = 0;
const LEARNT_CLAUSE: c_int = 0;
const CLAUSE_OF_THIS_SEARCH: c_int = 3;

/// The solver's threads call it at once.
pub(in crate::solve) trait Propagator: Sync {
    fn clingo(&self) -> Clingo;
    /// Runs before each search.
    fn init(&self, init: &mut Init) -> Result<()>;
    fn propagate(&self, thread: &mut SolverThread, changes: &[SolverLiteral]) -> Result<()>;
    /// It can come during [`SolverThread::notices_no_stop`], and must not panic.
    fn undo(&self, thread: usize, changes: usize);
    /// Runs on each total assignment, and again if it has assigned something.
    fn check(&self, thread: &mut SolverThread) -> Result<()>;
    /// Another literal to decide on than the one that the solver has picked.
    fn advise(&self, thread: usize, assignment: &Assignment, picked: SolverLiteral) -> Option<SolverLiteral>;
}

#[repr(C)]
pub(super) struct Callbacks {
    init: unsafe extern "C" fn(Handle, Handle) -> bool,
    propagate: unsafe extern "C" fn(Handle, *const SolverLiteral, usize, Handle) -> bool,
    undo: unsafe extern "C" fn(Handle, *const SolverLiteral, usize, Handle),
    check: unsafe extern "C" fn(Handle, Handle) -> bool,
    decide: Option<unsafe extern "C" fn(u32, Handle, SolverLiteral, Handle, *mut SolverLiteral) -> bool>,
}

/// Runs a callback, and tells clingo of a failure in its own way, since nothing may unwind through it.
///
/// # Safety
///
/// `data` must be the propagator that was registered.
unsafe fn guarded<P: Propagator>(data: Handle, work: impl FnOnce(&P, Clingo) -> Result<()>) -> bool {
    // SAFETY: the caller vouches for it.
    let propagator = unsafe { &*data.cast::<P>() };
    let clingo = propagator.clingo();
    let crash = |_| Err(Error::Solver("the grounder's propagator has crashed".into()));
    let result = catch_unwind(AssertUnwindSafe(|| work(propagator, clingo))).unwrap_or_else(crash);
    result.inspect_err(|error| clingo.set_error(error)).is_ok()
}

impl Control {
    /// The propagator must stay where it is for as long as this control can solve.
    pub fn register<P: Propagator>(self, propagator: &P, advises: bool) -> Result<()> {
        // SAFETY, for all five: `data` is the propagator, and clingo's pointers last for the call.
        unsafe extern "C" fn init<P: Propagator>(init: Handle, data: Handle) -> bool {
            unsafe { guarded(data, |own: &P, clingo| own.init(&mut Init::new(clingo, init))) }
        }
        unsafe extern "C" fn propagate<P: Propagator>(
            thread: Handle,
            changes: *const SolverLiteral,
            size: usize,
            data: Handle,
        ) -> bool {
            unsafe {
                let changes = slice(changes, size);
                guarded(data, |own: &P, clingo| {
                    own.propagate(&mut SolverThread::new(clingo, thread), changes)
                })
            }
        }
        unsafe extern "C" fn undo<P: Propagator>(
            thread: Handle,
            _: *const SolverLiteral,
            size: usize,
            data: Handle,
        ) {
            let own = unsafe { &*data.cast::<P>() };
            own.undo(ask!(own.clingo(), propagate_control_thread_id(thread)) as usize, size);
        }
        unsafe extern "C" fn check<P: Propagator>(thread: Handle, data: Handle) -> bool {
            unsafe { guarded(data, |own: &P, clingo| own.check(&mut SolverThread::new(clingo, thread))) }
        }
        unsafe extern "C" fn decide<P: Propagator>(
            thread: u32,
            handle: Handle,
            picked: SolverLiteral,
            data: Handle,
            decision: *mut SolverLiteral,
        ) -> bool {
            unsafe {
                guarded(data, |own: &P, clingo| {
                    // No literal leaves it to other propagators, and then to the solver.
                    *decision = own
                        .advise(thread as usize, &Assignment { clingo, handle }, picked)
                        .unwrap_or_default();
                    Ok(())
                })
            }
        }
        let callbacks = Callbacks {
            init: init::<P>,
            propagate: propagate::<P>,
            undo: undo::<P>,
            check: check::<P>,
            decide: advises.then_some(decide::<P>),
        };
        let data = ptr::from_ref(propagator).cast_mut().cast();
        call!(self.clingo, control_register_propagator(self.handle(), &callbacks, data, false))
    }
}

pub(in crate::solve) struct Assignment {
    clingo: Clingo,
    handle: Handle,
}

impl Assignment {
    pub fn level(&self) -> u32 {
        ask!(self.clingo, assignment_decision_level(self.handle))
    }

    /// Whether the latest decision is an assumption, or the value of an external.
    pub fn is_at_assumption(&self) -> bool {
        (1..=ask!(self.clingo, assignment_root_level(self.handle))).contains(&self.level())
    }

    #[inline]
    pub fn value(&self, literal: SolverLiteral) -> Option<bool> {
        let mut value = 0;
        // It only fails for a literal that the solver does not have.
        ask!(self.clingo, assignment_truth_value(self.handle, literal, &mut value));
        (value != 0).then_some(value == 1)
    }
}

/// The solver before a search. Once the problem has a conflict, whatever else is added is dropped.
pub(in crate::solve) struct Init {
    clingo: Clingo,
    handle: Handle,
    pub assignment: Assignment,
    is_consistent: bool,
}

impl Init {
    fn new(clingo: Clingo, handle: Handle) -> Init {
        let assignment = Assignment { clingo, handle: ask!(clingo, propagate_init_assignment(handle)) };
        let is_consistent = !ask!(clingo, assignment_has_conflict(assignment.handle));
        Init { clingo, handle, assignment, is_consistent }
    }

    pub fn is_consistent(&self) -> bool {
        self.is_consistent
    }

    pub fn threads(&self) -> usize {
        ask!(self.clingo, propagate_init_number_of_threads(self.handle)) as usize
    }

    pub fn literal_of(&self, literal: Literal) -> Result<SolverLiteral> {
        get!(self.clingo, propagate_init_solver_literal(self.handle, literal))
    }

    /// All should come before the first clause, which makes the solver resize its tables.
    pub fn add_variable(&mut self, is_frozen: bool) -> Result<SolverLiteral> {
        get!(self.clingo, propagate_init_add_literal(self.handle, is_frozen))
    }

    /// Keeps the solver's preprocessing from eliminating the literal's variable.
    pub fn freeze(&mut self, literal: SolverLiteral) -> Result<()> {
        call!(self.clingo, propagate_init_freeze_literal(self.handle, literal))
    }

    pub fn watch(&mut self, literal: SolverLiteral) -> Result<()> {
        call!(self.clingo, propagate_init_add_watch(self.handle, literal))
    }

    #[inline]
    pub fn add_clause(&mut self, clause: &[SolverLiteral]) -> Result<()> {
        self.is_consistent = self.is_consistent
            && get!(self.clingo, propagate_init_add_clause(self.handle, clause.as_ptr(), clause.len()))?;
        Ok(())
    }

    /// Makes `output` true exactly if the weights of the true inputs reach the bound.
    pub fn add_threshold(
        &mut self,
        output: SolverLiteral,
        inputs: &[Weighted<SolverLiteral>],
        bound: i32,
    ) -> Result<()> {
        let (start, size) = (inputs.as_ptr(), inputs.len());
        self.is_consistent = self.is_consistent
            && get!(
                self.clingo,
                propagate_init_add_weight_constraint(
                    self.handle,
                    output,
                    start,
                    size,
                    bound,
                    EQUIVALENCE,
                    false
                )
            )?;
        Ok(())
    }

    pub fn propagate(&mut self) -> Result<()> {
        self.is_consistent = self.is_consistent && get!(self.clingo, propagate_init_propagate(self.handle))?;
        Ok(())
    }
}

/// One thread of the solver during a search. Once a method has returned false, the callback must return.
pub(in crate::solve) struct SolverThread {
    clingo: Clingo,
    handle: Handle,
    pub assignment: Assignment,
}

impl SolverThread {
    fn new(clingo: Clingo, handle: Handle) -> SolverThread {
        let assignment = Assignment { clingo, handle: ask!(clingo, propagate_control_assignment(handle)) };
        SolverThread { clingo, handle, assignment }
    }

    pub fn number(&self) -> usize {
        ask!(self.clingo, propagate_control_thread_id(self.handle)) as usize
    }

    /// The solver may forget it.
    pub fn learn_clause(&mut self, clause: &[SolverLiteral]) -> Result<bool> {
        self.add_clause(clause, LEARNT_CLAUSE)
    }

    fn add_clause(&mut self, clause: &[SolverLiteral], kind: c_int) -> Result<bool> {
        get!(self.clingo, propagate_control_add_clause(self.handle, clause.as_ptr(), clause.len(), kind))
    }

    /// Lets the solver look for a signal, a cancellation or the success of another thread.
    ///
    /// It only does so while it propagates, so this gives it a new variable that equals the latest
    /// decision. On level zero of a program in steps that assigns nothing, and the answer is false.
    pub fn notices_no_stop(&mut self) -> Result<bool> {
        let Assignment { clingo, handle } = self.assignment;
        let decision: SolverLiteral = get!(clingo, assignment_decision(handle, self.assignment.level()))?;
        let copy: SolverLiteral = get!(clingo, propagate_control_add_literal(self.handle))?;
        Ok(self.add_clause(&[decision, -copy], CLAUSE_OF_THIS_SEARCH)?
            && self.add_clause(&[-decision, copy], CLAUSE_OF_THIS_SEARCH)?
            && self.assignment.value(copy).is_some()
            && get!(clingo, propagate_control_propagate(self.handle))?)
    }
}
