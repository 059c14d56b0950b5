//! The live tables, as the hybrid layer may use them: to look, and to add helper tables.

use super::thresholds::{SIDE_WORK_FREE_ROWS, SIDE_WORK_PER_ROW};
use crate::diagnostic::Span;
use crate::ir::{Atom, Literal, Term, VarSet};
use crate::join::{Context, Outcome, Plan, Query};
use crate::store::{Store, TupleSet};
use crate::symbol::{Functions, Symbol, Symbols};
use crate::watch::Watch;

pub(crate) struct Workbench<'a> {
    pub store: &'a mut Store,
    pub symbols: &'a Symbols,
    pub functions: &'a Functions,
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
        let Workbench { symbols, functions, should_stop, .. } = *self;
        Context { store: self.store, symbols, functions, windows: &[], should_stop }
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
