//! The live tables, as a rewrite may use them: to look, and to add helper tables.

use crate::diagnostic::Span;
use crate::ir::{Atom, Literal, Term, VarSet};
use crate::join::{Context, Estimate, Outcome, Overflows, Plan, Query, Sampler};
use crate::store::{Store, TupleSet};
use crate::symbol::{Functions, Symbol, Symbols};
use crate::tuning::or_tiny;
use crate::watch::Watch;

/// Helper tables that only serve an estimate or a shortcut may take this many steps per input row.
const SIDE_WORK_PER_ROW: u64 = or_tiny(40, 1);
/// Small inputs count as this many rows more, so that their helper tables are hardly ever cut short.
const SIDE_WORK_FREE_ROWS: u64 = or_tiny(1_000, 4);

pub(crate) struct Workbench<'a> {
    pub store: &'a mut Store,
    pub symbols: &'a Symbols,
    pub functions: &'a Functions,
    pub overflows: &'a Overflows,
    pub watch: &'a Watch<'a>,
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
}

/// The literal for a helper atom, which is as open as the body that defines it.
pub(super) fn helper_literal<'a>(atom: Atom, mut body: impl Iterator<Item = &'a Literal>) -> Literal {
    let mut literal = Literal::positive(atom);
    if let Literal::Atom(literal) = &mut literal {
        literal.open = body.any(Literal::is_recursive);
    }
    literal
}

impl Workbench<'_> {
    pub fn context(&self) -> Context<'_> {
        let Workbench { symbols, functions, overflows, should_stop, .. } = *self;
        Context { store: self.store, symbols, functions, windows: &[], overflows, should_stop }
    }

    pub(super) fn new_atom(&mut self, arguments: Vec<Term>) -> Atom {
        Atom { predicate: self.store.add_hidden(arguments.len()), arguments, span: Span::default() }
    }

    /// A plan whose outputs are the variables, in their order.
    pub fn plan(&mut self, body: &[Literal], outputs: &[Term], given: &VarSet) -> Plan {
        let runs = if given.is_empty() { 1 } else { 1_000 };
        let query =
            Query { body, outputs: outputs.iter().collect(), given: given.clone(), runs, ..Query::default() };
        Plan::new(&query, self.store, self.symbols)
    }

    /// The size of a join, from a sample of this many matches in at most this many walks.
    pub(super) fn sample(&mut self, body: &[Literal], outputs: &[Term], size: (u32, u32)) -> Estimate {
        let plan = self.plan(body, outputs, &VarSet::default());
        Sampler::new().estimate(&plan, self.context(), &[], size, |_, _| {})
    }

    /// Work in proportion to the tables that the body reads.
    pub(super) fn side_budget(&self, body: &[Literal]) -> u64 {
        let tables =
            body.iter().filter_map(Literal::as_atom).map(|literal| &self.store[literal.atom.predicate]);
        SIDE_WORK_PER_ROW * (SIDE_WORK_FREE_ROWS + tables.map(|table| u64::from(table.len())).sum::<u64>())
    }

    /// The values that the terms take where the body can be true. Not all, if the outcome says so.
    pub(super) fn values(
        &mut self,
        body: &[Literal],
        terms: &[Term],
        work_limit: u64,
    ) -> (TupleSet, Outcome) {
        let body: Vec<Literal> = body.iter().map(Literal::silenced).collect();
        let plan = self.plan(&body, terms, &VarSet::default());
        let (mut found, mut tuple) = (TupleSet::new(terms.len()), Vec::new());
        let outcome =
            plan.run(self.context(), &[], work_limit, &mut Vec::new(), &mut |registers: &[Symbol]| {
                tuple.clear();
                tuple.extend(plan.outputs.iter().map(|&output| registers[output as usize]));
                found.insert(&tuple);
                self.watch.check_memory(found.bytes()).is_ok()
            });
        (found, outcome)
    }

    /// An atom over the variables, whose facts are their values. `None` if that takes too long.
    pub(super) fn tabulate(&mut self, body: &[Literal], variables: &VarSet, work_limit: u64) -> Option<Atom> {
        let (tuples, outcome) = self.values(body, &variables.terms(), work_limit);
        (!outcome.was_aborted).then(|| Atom {
            predicate: self.store.add_facts(tuples),
            arguments: variables.terms(),
            span: Span::default(),
        })
    }

    /// Cuts a closed atom without arithmetic down to some of its variables.
    pub fn projection(&mut self, literal: &Literal, variables: &VarSet) -> Literal {
        let projected = self.tabulate(std::slice::from_ref(literal), variables, u64::MAX);
        projected.map_or_else(|| literal.silenced(), Literal::positive)
    }
}
