//! Gives a lazy join the solver, and ends it when the search is to stop.

use super::Extension;
use crate::solve::clingo::{Init, SolverLiteral, SolverThread};
use crate::solve::{Error, Result};
use crate::tuning::or_tiny;
use crate::{Diagnostic, lazy};

/// A join looks for an interruption after this many rows, which take it well under a millisecond.
pub(in crate::solve) const ROWS_PER_CHECK: u32 = or_tiny(1 << 12, 4);
/// After this many of those, it lets the solver look as well. That costs a variable, so it is rare:
/// once in a tenth to a half of a second. A count, unlike a clock, gives the same search in each run.
const CHECKS_PER_YIELD: u32 = or_tiny(1 << 9, 2);

/// The solver, as a lazy join needs it. The join cannot carry clingo's errors, so one ends it and waits here.
pub(super) struct Join<'a, S> {
    extension: &'a Extension,
    solver: &'a mut S,
    rows: u32,
    /// A check must not end unless the solver knows that the assignment is no answer set.
    is_check: bool,
    has_yielded: bool,
    has_ended: bool,
    failure: Option<Error>,
}

impl<'a, S> Join<'a, S> {
    pub fn new(extension: &'a Extension, solver: &'a mut S) -> Self {
        Join {
            extension,
            solver,
            rows: 0,
            is_check: false,
            has_yielded: false,
            has_ended: false,
            failure: None,
        }
    }

    pub fn for_check(extension: &'a Extension, solver: &'a mut S) -> Self {
        Join { is_check: true, ..Join::new(extension, solver) }
    }

    /// Whether it has run to its end, and has assigned a variable of its own on the way.
    pub fn has_finished_with_yields(&self) -> bool {
        self.has_yielded && !self.has_ended
    }

    fn goes_on(&mut self, result: Result<bool>) -> bool {
        self.has_ended = !result.map_err(|error| self.failure = Some(error)).unwrap_or(false);
        !self.has_ended
    }

    #[inline]
    fn is_check_due(&mut self) -> bool {
        self.rows = self.rows.wrapping_add(1);
        self.rows.is_multiple_of(ROWS_PER_CHECK)
    }

    fn is_yield_due(&self) -> bool {
        self.rows.is_multiple_of(ROWS_PER_CHECK * CHECKS_PER_YIELD)
    }

    pub fn conclude<T>(self, result: std::result::Result<T, Box<Diagnostic>>) -> Result<T> {
        let result = result.map_err(|overflow| Error::Solver(overflow.to_string()));
        self.failure.map_or(result, Err).inspect_err(|_| self.extension.note_failure())
    }
}

impl lazy::Solver for Join<'_, Init> {
    fn value(&self, literal: i32) -> Option<bool> {
        self.solver.assignment.value(SolverLiteral(literal))
    }

    fn add_clause(&mut self, clause: &[i32]) -> bool {
        let result =
            self.solver.add_clause(SolverLiteral::from_numbers(clause)).map(|()| self.solver.is_consistent());
        self.goes_on(result)
    }

    #[inline]
    fn should_stop(&mut self) -> bool {
        // Until the search has started, its caller has no handle to cancel it by.
        let is_too_long = |join: &Self| join.is_yield_due() && join.extension.is_in_background();
        self.is_check_due() && (self.extension.should_stop() || is_too_long(self))
    }
}

impl Join<'_, SolverThread> {
    #[cold]
    fn must_end(&mut self) -> bool {
        if self.extension.should_stop() && !self.is_check {
            return true;
        } else if !self.is_yield_due() {
            return false;
        } else if !self.is_check && self.solver.assignment.is_at_assumption() {
            // clasp looks for no stop while it sets its assumptions. Later joins and the check find the rest.
            return true;
        }
        self.has_yielded = true;
        let result = self.solver.notices_no_stop();
        !self.goes_on(result)
    }
}

impl lazy::Solver for Join<'_, SolverThread> {
    #[inline]
    fn value(&self, literal: i32) -> Option<bool> {
        self.solver.assignment.value(SolverLiteral(literal))
    }

    fn add_clause(&mut self, clause: &[i32]) -> bool {
        let result = self.solver.learn_clause(SolverLiteral::from_numbers(clause));
        self.goes_on(result)
    }

    #[inline]
    fn should_stop(&mut self) -> bool {
        self.is_check_due() && self.must_end()
    }
}
