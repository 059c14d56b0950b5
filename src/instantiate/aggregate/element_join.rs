//! Joins the condition of a recursive element for all groups at once, round by round.

use std::ops::Range;

use crate::instantiate::semi_naive::{Round, SemiNaive};
use crate::ir::{Aggregate, Atom, Element, Literal, Term};
use crate::join::{Plan, Query};
use crate::store::Store;
use crate::symbol::Symbols;

pub(super) struct ElementJoin {
    /// The condition, and last the literal that lists the groups.
    body: Vec<Literal>,
    /// The globals and then the tuple.
    outputs: Vec<Term>,
    rounds: SemiNaive,
}

impl ElementJoin {
    pub fn new(aggregate: &Aggregate, element: &Element, groups: &Atom) -> ElementJoin {
        let mut listing = Literal::positive(groups.clone()).silenced();
        if let Literal::Atom(literal) = &mut listing {
            literal.open = true;
        }
        let body: Vec<Literal> = element.condition.iter().cloned().chain([listing]).collect();
        let outputs = [&aggregate.globals.terms()[..], &element.tuple].concat();
        ElementJoin { rounds: SemiNaive::new(&body), body, outputs }
    }

    /// Calls `join` with plans and their windows, which together yield the matches since the last call.
    pub fn next_round<E>(
        &mut self,
        store: &mut Store,
        symbols: &Symbols,
        mut join: impl FnMut(&Plan, &[Range<u32>], &Store) -> Result<(), E>,
    ) -> Result<(), E> {
        let query = || Query { body: &self.body, outputs: self.outputs.iter().collect(), ..Query::default() };
        match self.rounds.next_round(&self.body, store) {
            Some(Round::AllRows(windows)) => join(&Plan::new(&query(), store, symbols), windows, store)?,
            Some(Round::NewRows(mut variants)) => {
                while let Some(variant) = variants.next_join(store) {
                    let windows = variant.windows;
                    join(variant.plan(query, store, symbols), windows, store)?;
                }
            }
            None => {}
        }
        Ok(())
    }
}
