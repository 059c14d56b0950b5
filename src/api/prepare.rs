//! Everything that can be done before the facts are known.

use std::sync::Arc;
use std::time::Instant;

use hashbrown::HashSet;

use super::prepared::Prepared;
use super::{Error, Program, with_large_stack};
use crate::analysis::schedule;
use crate::diagnostic::Report;
use crate::normalize::{Normalized, Normalizer, PartInstance};
use crate::symbol::Signature;
use crate::syntax::FactTable;

const MAX_ERRORS: usize = 20;

impl Program {
    pub(super) fn check_sources(&self) -> Result<(), Error> {
        if self.errors.is_empty() {
            Ok(())
        } else {
            Err(Error::of_input(self.errors.clone(), &self.input.sources))
        }
    }

    /// The rules of a run in one shot. Clones of the program share them.
    pub(super) fn analyse(&mut self) -> Result<Arc<Prepared>, Error> {
        let prepared = match self.prepared.clone() {
            Some(prepared) => prepared,
            None => {
                let parts = self.selection.one_shot_parts(self.input.symbols.name("base"));
                let prepared = with_large_stack(|| self.analyse_parts(parts, &mut Normalizer::default()))?;
                self.pending.extend(self.selection.check_parts(&self.input));
                self.has_checked_usage = false;
                Arc::clone(self.prepared.insert(Arc::new(prepared)))
            }
        };
        if !std::mem::replace(&mut self.has_checked_usage, true) {
            self.check_usage(&prepared, |_| false);
        }
        Ok(prepared)
    }

    pub(super) fn analyse_parts(
        &mut self,
        parts: Vec<PartInstance>,
        normalizer: &mut Normalizer,
    ) -> Result<Prepared, Error> {
        let started = Instant::now();
        let Normalized { mut program, constants, usage, mut reports } =
            normalizer.normalize(&parts, &mut self.input, &self.selection, &self.functions);
        if reports.iter().any(Report::is_error) {
            reports.retain(Report::is_error);
            reports.truncate(MAX_ERRORS);
            return Err(Error::of_input(reports, &self.input.sources));
        }
        self.pending.extend(reports);
        let components = schedule(&mut program.nodes, &self.input.symbols);
        Ok(Prepared { parts, program, components, constants, usage, time: started.elapsed() })
    }

    /// `is_known` tells the predicates that need no definition here.
    pub(super) fn check_usage(&mut self, prepared: &Prepared, is_known: impl Fn(Signature) -> bool) {
        let plain_parts = prepared.parts.iter().filter(|(_, values)| values.is_empty());
        let facts: Vec<_> = plain_parts.filter_map(|&(part, _)| self.input.facts_of(part)).collect();
        let is_function = |name| self.functions.contains(name);
        let imported: HashSet<Signature> = self
            .input
            .ground_programs
            .iter()
            .flat_map(|program| program.predicates(&self.input.symbols))
            .collect();
        let is_known = |signature| is_known(signature) || imported.contains(&signature);
        self.pending.extend(prepared.usage.check(&facts, is_known, is_function, &self.input.symbols));
    }

    /// The plain facts of the prepared parts. Grounding them again would add nothing, so they are given away.
    pub(super) fn take_facts(&mut self, prepared: &Prepared) -> Vec<FactTable> {
        let mut tables = Vec::new();
        for &(part, _) in prepared.parts.iter().filter(|(_, values)| values.is_empty()) {
            tables.extend(std::mem::take(self.input.facts_of_mut(part)).tables);
        }
        prepared.constants.replace_in_facts(&mut tables, &self.input.symbols);
        tables
    }
}
