//! The rules of some parts, ready to be grounded.

use std::sync::Arc;
use std::time::Duration;

use crate::analysis::Component;
use crate::ir;
use crate::normalize::{Constants, PartInstance, Usage};
use crate::symbol::Signature;
use crate::workers::with_stack_for;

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
        if let Some(longest) =
            self.program.source_rules.iter().map(|rule| rule.span.end - rule.span.start).max()
        {
            with_stack_for(longest as usize, || self.program.nodes.clear());
        }
    }
}
