//! Everything that can be done before the facts are known.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Error, Program, with_large_stack};
use crate::analysis::{Component, schedule};
use crate::diagnostic::{Diagnostic, Report};
use crate::ir;
use crate::normalize::{Constants, Normalized, Usage, normalize};

const MAX_ERRORS: usize = 20;

pub(super) struct Prepared {
    pub program: ir::Program,
    pub components: Vec<Component>,
    pub constants: Constants,
    pub time: Duration,
    usage: Usage,
}

impl Program {
    /// Checks and analyses the rules, which grounding would otherwise do first. Returns the warnings
    /// and infos that have come up since the last call.
    pub fn prepare(&mut self) -> Result<Vec<Diagnostic>, Error> {
        self.analyse()?;
        Ok(self.pending.drain(..).map(|report| report.resolve(&self.input.sources)).collect())
    }

    pub(super) fn analyse(&mut self) -> Result<Arc<Prepared>, Error> {
        if !self.errors.is_empty() {
            return Err(Error::of_input(self.errors.clone(), &self.input.sources));
        }
        let prepared = match self.prepared.clone() {
            Some(prepared) => prepared,
            None => with_large_stack(|| self.analyse_rules())?,
        };
        if !std::mem::replace(&mut self.has_checked_usage, true) {
            let is_function = |name| self.functions.contains(name);
            self.pending.extend(prepared.usage.check(&self.input.facts, is_function, &self.input.symbols));
        }
        Ok(prepared)
    }

    fn analyse_rules(&mut self) -> Result<Arc<Prepared>, Error> {
        let started = Instant::now();
        let Normalized { mut program, constants, usage, mut reports } =
            normalize(&mut self.input, &self.selection, &self.functions);
        if reports.iter().any(Report::is_error) {
            reports.retain(Report::is_error);
            reports.truncate(MAX_ERRORS);
            return Err(Error::of_input(reports, &self.input.sources));
        }
        self.pending.extend(reports);
        self.has_checked_usage = false;
        let components = schedule(&mut program.nodes, &self.input.symbols);
        let prepared = Prepared { program, components, constants, usage, time: started.elapsed() };
        Ok(Arc::clone(self.prepared.insert(Arc::new(prepared))))
    }
}

impl Drop for Prepared {
    /// Terms are dropped recursively, and may be deeper than the caller's stack allows.
    fn drop(&mut self) {
        with_large_stack(|| drop(std::mem::take(&mut self.program.nodes)));
    }
}
