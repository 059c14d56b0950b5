//! The rules of some parts, ready to be grounded.

use std::sync::Arc;
use std::time::Duration;

use super::with_large_stack;
use crate::analysis::Component;
use crate::ir;
use crate::normalize::{Constants, PartInstance, Usage};
use crate::symbol::Signature;

#[derive(Default)]
pub(super) struct Prepared {
    pub parts: Vec<PartInstance>,
    pub program: ir::Program,
    pub components: Vec<Component>,
    pub time: Duration,
    pub usage: Usage,
    pub constants: Arc<Constants>,
}

impl Prepared {
    pub fn empty(shown: Option<Vec<Signature>>) -> Prepared {
        let mut prepared = Prepared::default();
        prepared.program.shown = shown;
        prepared
    }
}

impl Drop for Prepared {
    /// Terms are dropped recursively, and may be deeper than the caller's stack allows.
    fn drop(&mut self) {
        if !self.program.nodes.is_empty() {
            with_large_stack(|| self.program.nodes.clear());
        }
    }
}
