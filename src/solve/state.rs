//! The states of a control, and which calls each of them takes.

use super::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum State {
    Idle,
    /// The user has the backend open. We close it for work of our own, and open it again.
    BackendOpen,
    /// A search runs, or waits at a model.
    Solving,
    /// The step has been completed, but an exception has kept its search from starting.
    AboutToSolve,
    /// Another call is at work, and has called this function or observer.
    Busy,
    /// The solver has only a part of the program. That is for good.
    Broken,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Request {
    /// Reads text, names an atom or registers an observer. The solver's rules stay as they are.
    Prepare,
    /// Grounds, or opens the backend.
    Extend,
    /// Assigns an external, changes the projection, removes costs or cleans up.
    Adjust,
    Solve,
    /// Reads the atoms, or whether there is a conflict.
    Inspect,
    CloseBackend,
}

impl State {
    /// A refusal comes before any change.
    pub fn admit(self, request: Request) -> Result<()> {
        use Request::*;
        let refusal = match (self, request) {
            (State::Idle | State::BackendOpen, _) => return Ok(()),
            (State::Solving, Extend | Adjust | Solve) => {
                "the control is busy solving: close its handle first"
            }
            (State::Solving, Prepare | Inspect | CloseBackend) => return Ok(()),
            (State::AboutToSolve, Extend) => {
                "the last call of `solve` was cut short: repeat it before you add rules"
            }
            (State::AboutToSolve, Prepare | Adjust | Solve | Inspect | CloseBackend) => return Ok(()),
            (State::Busy, Inspect) => return Ok(()),
            (State::Busy, _) => "the control is busy grounding",
            // Leaving a `with` block must not hide the first error.
            (State::Broken, CloseBackend) => return Ok(()),
            (State::Broken, _) => {
                "an earlier call has stopped halfway, so the solver has only a part of the program, or of a search"
            }
        };
        Err(Error::Refused(refusal.into()))
    }
}
