//! Writes out a lazy constraint that the solver cannot take after all.

use crate::Diagnostic;
use crate::lazy::Instances;
use crate::solve::call::Pace;
use crate::solve::extension::ROWS_PER_CHECK;
use crate::solve::sender::Sender;
use crate::solve::{Error, Result};

/// Sends instances of a lazy constraint as ordinary ones. An error ends the join, and waits here.
pub(super) struct Expansion<'s, 'a> {
    sender: &'s mut Sender<'a>,
    pace: Pace<'a>,
    failure: Option<Error>,
}

impl<'s, 'a> Expansion<'s, 'a> {
    pub fn new(sender: &'s mut Sender<'a>) -> Self {
        Expansion { pace: sender.call.pace(ROWS_PER_CHECK), sender, failure: None }
    }

    pub fn conclude<T>(self, result: std::result::Result<T, Box<Diagnostic>>) -> Result<T> {
        self.failure.map_or(result.map_err(|overflow| Error::Solver(overflow.to_string())), Err)
    }
}

impl Instances for Expansion<'_, '_> {
    fn forbid(&mut self, body: &[i32]) -> bool {
        self.failure = self.sender.constraint(body).err();
        // After an empty constraint, no other matters.
        self.failure.is_none() && !body.is_empty()
    }

    fn should_stop(&mut self) -> bool {
        self.failure = self.pace.step().err();
        self.failure.is_some()
    }
}
