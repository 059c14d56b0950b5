//! A running search, and the models that it finds.

use std::ffi::c_uint;
use std::ptr;
use std::time::Duration;

use super::{Clingo, Control, Handle, Literal, Symbol};
use crate::solve::Result;

const SHOWN: c_uint = 2;

/// The discriminants are clingo's.
#[derive(Clone, Copy)]
pub(in crate::solve) enum Mode {
    /// The search has ended when it is returned.
    ToTheEnd = 0,
    /// It runs when a model is asked for.
    ModelByModel = 2,
    /// The same, on a thread of its own.
    InBackground = 3,
}

/// How a search has ended.
#[derive(Clone, Copy)]
pub(in crate::solve) struct Outcome {
    /// `None` if it is not known.
    pub is_satisfiable: Option<bool>,
    pub is_exhausted: bool,
    pub is_interrupted: bool,
}

pub(in crate::solve) struct Model {
    pub shown: Vec<Symbol>,
    pub costs: Vec<i64>,
    pub is_proven_optimal: bool,
}

/// Dropping it ends the search.
pub(in crate::solve) struct Search {
    clingo: Clingo,
    handle: Handle,
}

impl Control {
    pub fn start_search(self, mode: Mode, assumptions: &[Literal]) -> Result<Search> {
        let (start, size, none) = (assumptions.as_ptr(), assumptions.len(), ptr::null_mut());
        let handle =
            get!(self.clingo, control_solve(self.handle(), mode as c_uint, start, size, none, none))?;
        Ok(Search { clingo: self.clingo, handle })
    }
}

impl Search {
    /// Gives up the current model, if there is one.
    pub fn resume(&mut self) -> Result<()> {
        call!(self.clingo, solve_handle_resume(self.handle))
    }

    /// Tells whether a search in the background has a model or has ended.
    pub fn wait(&mut self, time: Duration) -> bool {
        let mut is_ready = false;
        ask!(self.clingo, solve_handle_wait(self.handle, time.as_secs_f64(), &mut is_ready));
        is_ready
    }

    /// Waits for the next model. `None` at the end.
    pub fn model(&mut self) -> Result<Option<Model>> {
        let clingo = self.clingo;
        let model: Handle = get!(clingo, solve_handle_model(self.handle))?;
        if model.is_null() {
            return Ok(None);
        }
        let mut shown = vec![Symbol::default(); get!(clingo, model_symbols_size(model, SHOWN))?];
        call!(clingo, model_symbols(model, SHOWN, shown.as_mut_ptr(), shown.len()))?;
        let mut costs = vec![0; get!(clingo, model_cost_size(model))?];
        call!(clingo, model_cost(model, costs.as_mut_ptr(), costs.len()))?;
        Ok(Some(Model { shown, costs, is_proven_optimal: get!(clingo, model_optimality_proven(model))? }))
    }

    /// It is an error if a signal has ended the search.
    pub fn outcome(&mut self) -> Result<Outcome> {
        let bits: c_uint = get!(self.clingo, solve_handle_get(self.handle))?;
        let [satisfiable, unsatisfiable, is_exhausted, is_interrupted] =
            [1, 2, 4, 8].map(|bit| bits & bit != 0);
        let is_satisfiable = (satisfiable || unsatisfiable).then_some(satisfiable);
        Ok(Outcome { is_satisfiable, is_exhausted, is_interrupted })
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        // Whoever drops it has no use for an error of the search.
        ask!(self.clingo, solve_handle_close(self.handle));
    }
}
