//! Registers a propagator with clingo, and wraps what its callbacks are given.

use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

use asp_ground::WeightedLiteral;

use super::{Control, Error, Handle, Result, api, last_error, with_text};

const RUNTIME_ERROR: c_int = 1;
const EQUIVALENCE: c_int = 0;
const LEARNT_CLAUSE: c_int = 0;

/// The solver's threads call it at once.
pub trait Propagator: Sync {
    /// Runs before each search.
    fn init(&self, init: &mut Init) -> Result<()>;
    fn propagate(&self, search: &mut Search, changes: &[i32]) -> Result<()>;
    fn undo(&self, thread: usize, changes: usize);
    /// Runs on each total assignment.
    fn check(&self, search: &mut Search) -> Result<()>;
    /// Another literal to decide on than the one that the solver has picked.
    fn advise(&self, thread: usize, assignment: &Assignment, picked: i32) -> Option<i32>;
}

#[repr(C)]
pub(super) struct Callbacks {
    init: unsafe extern "C" fn(Handle, Handle) -> bool,
    propagate: unsafe extern "C" fn(Handle, *const i32, usize, Handle) -> bool,
    undo: unsafe extern "C" fn(Handle, *const i32, usize, Handle),
    check: unsafe extern "C" fn(Handle, Handle) -> bool,
    decide: Option<unsafe extern "C" fn(u32, Handle, i32, Handle, *mut i32) -> bool>,
}

/// Tells clingo of a failure in its own way, since nothing may unwind through it.
fn guarded(work: impl FnOnce() -> Result<()>) -> bool {
    let crash = |_| Err(Error("the grounder's propagator has crashed".into()));
    let Err(Error(message)) = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(crash) else { return true };
    _ = with_text(&message, |message| {
        // SAFETY: see the parent module's comment.
        unsafe { (api().set_error)(RUNTIME_ERROR, message) };
        Ok(())
    });
    false
}

impl Control {
    /// The propagator must stay where it is for as long as this control can solve.
    pub fn register<P: Propagator>(self, propagator: &P, advises: bool) -> Result<()> {
        // SAFETY, for all five: `data` is the propagator, and clingo's pointers last for the call.
        unsafe extern "C" fn init<P: Propagator>(init: Handle, data: Handle) -> bool {
            guarded(|| unsafe { &*data.cast::<P>() }.init(&mut Init::new(init)))
        }
        unsafe extern "C" fn propagate<P: Propagator>(
            search: Handle,
            changes: *const i32,
            size: usize,
            data: Handle,
        ) -> bool {
            let changes = if size == 0 { &[] } else { unsafe { slice::from_raw_parts(changes, size) } };
            guarded(|| unsafe { &*data.cast::<P>() }.propagate(&mut Search::new(search), changes))
        }
        unsafe extern "C" fn undo<P: Propagator>(search: Handle, _: *const i32, size: usize, data: Handle) {
            unsafe { &*data.cast::<P>() }.undo(Search::new(search).thread(), size);
        }
        unsafe extern "C" fn check<P: Propagator>(search: Handle, data: Handle) -> bool {
            guarded(|| unsafe { &*data.cast::<P>() }.check(&mut Search::new(search)))
        }
        unsafe extern "C" fn decide<P: Propagator>(
            thread: u32,
            assignment: Handle,
            picked: i32,
            data: Handle,
            decision: *mut i32,
        ) -> bool {
            guarded(|| {
                let advice =
                    unsafe { &*data.cast::<P>() }.advise(thread as usize, &Assignment(assignment), picked);
                // Zero leaves it to other propagators, and then to the solver.
                unsafe { *decision = advice.unwrap_or(0) };
                Ok(())
            })
        }
        let callbacks = Callbacks {
            init: init::<P>,
            propagate: propagate::<P>,
            undo: undo::<P>,
            check: check::<P>,
            decide: advises.then_some(decide::<P>),
        };
        call!(control_register_propagator(
            self.handle(),
            &callbacks,
            ptr::from_ref(propagator).cast_mut().cast(),
            false
        ))
    }
}

pub struct Assignment(Handle);

impl Assignment {
    pub fn level(&self) -> u32 {
        // SAFETY: see the parent module's comment.
        unsafe { (api().assignment_decision_level)(self.0) }
    }

    #[inline]
    pub fn value(&self, literal: i32) -> Option<bool> {
        // It only fails for a literal that the solver does not have.
        match get!(assignment_truth_value(self.0, literal)) {
            Ok(1) => Some(true),
            Ok(2) => Some(false),
            _ => None,
        }
    }
}

/// The solver before a search. Literals are the solver's own. Once the problem has a conflict,
/// whatever else is added is dropped.
pub struct Init {
    handle: Handle,
    assignment: Assignment,
    is_consistent: bool,
}

impl Init {
    /// The solver's literal that is always true.
    pub const TRUE: i32 = 1;

    fn new(handle: Handle) -> Init {
        // SAFETY: see the parent module's comment.
        let assignment = Assignment(unsafe { (api().propagate_init_assignment)(handle) });
        // SAFETY: the same.
        let is_consistent = !unsafe { (api().assignment_has_conflict)(assignment.0) };
        Init { handle, assignment, is_consistent }
    }

    pub fn is_consistent(&self) -> bool {
        self.is_consistent
    }

    pub fn threads(&self) -> usize {
        // SAFETY: see the parent module's comment.
        unsafe { (api().propagate_init_number_of_threads)(self.handle) as usize }
    }

    pub fn value(&self, literal: i32) -> Option<bool> {
        self.assignment.value(literal)
    }

    /// The literal for an atom of the backend.
    pub fn literal_of(&self, atom: i32) -> Result<i32> {
        get!(propagate_init_solver_literal(self.handle, atom))
    }

    /// All should come before the first clause, which makes the solver resize its tables.
    pub fn add_literal(&mut self, is_frozen: bool) -> Result<i32> {
        get!(propagate_init_add_literal(self.handle, is_frozen))
    }

    /// Keeps the solver's preprocessing from eliminating the literal's variable.
    pub fn freeze(&mut self, literal: i32) -> Result<()> {
        call!(propagate_init_freeze_literal(self.handle, literal))
    }

    pub fn watch(&mut self, literal: i32) -> Result<()> {
        call!(propagate_init_add_watch(self.handle, literal))
    }

    #[inline]
    pub fn add_clause(&mut self, clause: &[i32]) -> Result<()> {
        self.is_consistent = self.is_consistent
            && get!(propagate_init_add_clause(self.handle, clause.as_ptr(), clause.len()))?;
        Ok(())
    }

    /// Makes `output` true exactly if the weights of the true inputs reach the bound.
    pub fn add_threshold(&mut self, output: i32, inputs: &[WeightedLiteral], bound: i32) -> Result<()> {
        let (start, size) = (inputs.as_ptr(), inputs.len());
        self.is_consistent = self.is_consistent
            && get!(propagate_init_add_weight_constraint(
                self.handle,
                output,
                start,
                size,
                bound,
                EQUIVALENCE,
                false
            ))?;
        Ok(())
    }

    pub fn propagate(&mut self) -> Result<()> {
        self.is_consistent = self.is_consistent && get!(propagate_init_propagate(self.handle))?;
        Ok(())
    }
}

/// One thread of the solver during a search.
pub struct Search {
    handle: Handle,
    assignment: Assignment,
}

impl Search {
    fn new(handle: Handle) -> Search {
        // SAFETY: see the parent module's comment.
        Search { handle, assignment: Assignment(unsafe { (api().propagate_control_assignment)(handle) }) }
    }

    pub fn thread(&self) -> usize {
        // SAFETY: see the parent module's comment.
        unsafe { (api().propagate_control_thread_id)(self.handle) as usize }
    }

    #[inline]
    pub fn value(&self, literal: i32) -> Option<bool> {
        self.assignment.value(literal)
    }

    /// The solver may forget it. Returns false if the solver has to backtrack first.
    pub fn learn_clause(&mut self, clause: &[i32]) -> Result<bool> {
        get!(propagate_control_add_clause(self.handle, clause.as_ptr(), clause.len(), LEARNT_CLAUSE))
    }
}
