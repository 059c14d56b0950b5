//! Takes the statements of a `ProgramBuilder`.

use std::sync::Arc;

use super::{Session, live};
use crate::solve::call::{Call, Host};
use crate::solve::clingo::Node;
use crate::solve::state::State;
use crate::solve::terms::TERMS_PER_CHECK;
use crate::solve::{Result, lock, trees};

/// What a node takes as a part of our tree.
const BYTES_PER_NODE: usize = 256;
/// The statements of one [`SharedCall`] take far less memory than a call keeps spare.
const NODES_PER_CALL: usize = 1 << 11;
/// What a plain fact counts for.
const LEAST_NODES: usize = 4;

/// A run of statements counts as one call, since asking the system for its limits takes as long as a fact.
pub(super) struct SharedCall {
    call: Call,
    nodes: usize,
}

impl Session {
    pub fn add_tree(&mut self, statement: &Node, host: impl FnOnce() -> Arc<dyn Host>) -> Result<()> {
        let mut shared = match self.building.take().filter(|shared| shared.nodes < NODES_PER_CALL) {
            Some(shared) => shared,
            None => {
                let call = Call::new(host());
                // The list of statements doubles when it is full.
                call.reserve(self.new_source_bytes / 4)?;
                SharedCall { call, nodes: 0 }
            }
        };
        let (terms, pace) = (&self.terms, &mut shared.call.pace(TERMS_PER_CHECK));
        let nodes = live(&mut self.grounder)?.extend_input(|input| {
            trees::add(statement, input, &mut lock(terms), pace).map(|added| (added.nodes, added.warnings))
        })?;
        shared.nodes += nodes.max(LEAST_NODES);
        self.building = Some(shared);
        self.new_source_bytes += nodes * BYTES_PER_NODE;
        // A `#show` takes effect at once.
        if nodes > 0 && self.state() == State::Solving { self.declare_shown() } else { Ok(()) }
    }
}
