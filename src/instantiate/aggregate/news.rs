//! The semi-naive join of one element: each match is met once, in the turn after its last row came.

use std::ops::Range;

use crate::instantiate::growth::Magnitude;
use crate::ir::{Aggregate, Atom, Element, Literal, Term};
use crate::join::{Plan, Query};
use crate::store::Store;
use crate::symbol::Symbols;

pub(super) struct News {
    /// The condition, and last the literal that lists the groups.
    pub body: Vec<Literal>,
    /// The globals and then the tuple.
    outputs: Vec<Term>,
    /// The groups come first.
    sources: Vec<Source>,
    windows: Vec<Range<u32>>,
}

/// A literal whose table grows.
struct Source {
    position: usize,
    seen: u32,
    /// A plan that starts from its new rows, and the size of the tables when it was made.
    plan: Option<(Plan, Magnitude)>,
}

impl News {
    pub fn new(aggregate: &Aggregate, element: &Element, groups: &Atom) -> News {
        let condition = &element.condition;
        let recursive = (0..condition.len()).filter(|&position| condition[position].is_recursive());
        let positions = [condition.len()].into_iter().chain(recursive);
        let mut listing = Literal::positive(groups.clone()).silenced();
        if let Literal::Atom(literal) = &mut listing {
            literal.open = true;
        }
        News {
            body: condition.iter().cloned().chain([listing]).collect(),
            outputs: [&aggregate.globals.terms()[..], &element.tuple].concat(),
            sources: positions.map(|position| Source { position, seen: 0, plan: None }).collect(),
            windows: vec![0..u32::MAX; condition.len() + 1],
        }
    }

    /// Calls `join` with plans and their windows, which together yield the matches since the last call.
    pub fn each_join<E>(
        &mut self,
        store: &mut Store,
        symbols: &Symbols,
        mut join: impl FnMut(&Plan, &[Range<u32>], &Store) -> Result<(), E>,
    ) -> Result<(), E> {
        let News { body, outputs, sources, windows } = self;
        let atom = |source: &Source| &body[source.position].as_atom().expect("only atoms grow").atom;
        for source in sources.iter() {
            windows[source.position] = 0..store[atom(source).predicate].len();
        }
        let mut has_empty_window = sources.iter().any(|source| windows[source.position].is_empty());
        let is_first_join = sources[0].seen == 0;
        let magnitude = Magnitude::of(sources.iter().map(atom), store);
        for source in sources.iter_mut() {
            let position = source.position;
            let new_rows = source.seen..windows[position].end;
            source.seen = new_rows.end;
            if !has_empty_window && may_match(atom(source), &new_rows, store) {
                let recent = (!is_first_join).then_some((position, new_rows.len() as u32));
                source.plan.take_if(|(plan, then)| *then != magnitude || !plan.is_valid(store));
                let (plan, _) = source.plan.get_or_insert_with(|| {
                    let query = Query { body, outputs: outputs.iter().collect(), recent, ..Query::default() };
                    (Plan::new(&query, store, symbols), magnitude)
                });
                plan.refresh(store, symbols);
                windows[position] = new_rows.clone();
                join(plan, windows, store)?;
                // That plan is for whole tables.
                source.plan.take_if(|_| is_first_join);
            }
            windows[position] = 0..new_rows.start;
            has_empty_window |= new_rows.start == 0;
        }
        Ok(())
    }
}

fn may_match(atom: &Atom, rows: &Range<u32>, store: &Store) -> bool {
    let is_among_them =
        |tuple: &[_]| store[atom.predicate].find(tuple).is_some_and(|row| rows.contains(&row));
    !rows.is_empty() && atom.as_ground().is_none_or(|tuple| is_among_them(&tuple))
}
