//! The part of a run's state that everything may read.

use std::sync::Arc;

use super::premises::Intent;
use crate::diagnostic::Sources;
use crate::ir::{self, Origin};
use crate::join::{Context, Overflows};
use crate::output::Ending;
use crate::rewrite::{Strategy, Workbench};
use crate::store::Store;
use crate::symbol::{Functions, Symbols};
use crate::watch::Watch;
use crate::workers::Workers;

/// What a run is given, and does not change.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub program: &'a ir::Program,
    pub symbols: &'a Arc<Symbols>,
    pub sources: &'a Sources,
    pub functions: &'a Functions,
    pub workers: &'a Workers,
    pub watch: &'a Watch<'a>,
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
    pub overflows: &'a Overflows,
    pub strategy: Strategy,
    pub intent: Intent,
    pub explains: bool,
    pub has_narrow_terms: bool,
    /// Whether that never holds for hidden atoms, since the caller names only those that fit.
    pub spares_hidden_atoms: bool,
    /// Whether the program has a `#project` statement.
    pub has_projection: bool,
    /// Whether the output's readers may count on a normal program to stay one.
    pub stays_normal: bool,
    pub ending: Ending,
}

impl<'a> Settings<'a> {
    pub(super) fn source_rule(&self, origin: Origin) -> Option<&'a ir::SourceRule> {
        self.program.source_rules.get(origin.0 as usize)
    }

    pub(super) fn workbench<'s>(&'s self, store: &'s mut Store) -> Workbench<'s> {
        let Settings { symbols, functions, overflows, watch, should_stop, .. } = *self;
        Workbench { store, symbols, functions, overflows, watch, should_stop }
    }

    pub(super) fn context<'s>(&'s self, store: &'s Store) -> Context<'s> {
        let Settings { symbols, functions, overflows, should_stop, .. } = *self;
        Context { store, symbols, functions, windows: &[], overflows, should_stop }
    }

    /// Whether no later run, and no caller between runs, can ask about the atoms.
    pub fn is_last(&self) -> bool {
        self.ending == Ending::Program
    }
}
