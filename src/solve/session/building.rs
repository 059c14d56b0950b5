//! Takes the statements of a `ProgramBuilder`.

use super::{Session, live};
use crate::solve::call::Call;
use crate::solve::clingo::Node;
use crate::solve::state::State;
use crate::solve::terms::TERMS_PER_CHECK;
use crate::solve::{Result, lock, trees};

/// What a node takes as a part of our tree.
const BYTES_PER_NODE: usize = 256;

impl Session {
    pub fn add_tree(&mut self, statement: &Node, call: &Call) -> Result<()> {
        // The list of statements doubles when it is full.
        call.reserve(self.new_source_bytes / 4)?;
        let (terms, pace) = (&self.terms, &mut call.pace(TERMS_PER_CHECK));
        let nodes = live(&mut self.grounder)?.extend_input(|input| {
            trees::add(statement, input, &mut lock(terms), pace).map(|added| (added.nodes, added.warnings))
        })?;
        self.new_source_bytes += nodes * BYTES_PER_NODE;
        // A `#show` takes effect at once.
        if nodes > 0 && self.state() == State::Solving { self.declare_shown() } else { Ok(()) }
    }
}
