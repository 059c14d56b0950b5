//! Atoms that a body implies, and that give the planner quicker ways through it. Each is a view of
//! one of the body's tables.

mod columns;
mod preimages;
mod sums;

use std::borrow::Cow;

use super::Query;
use super::goals::Goals;
use super::order::{self, Order};
use crate::diagnostic::Span;
use crate::ir::{Atom, Literal, Term, Var};
use crate::store::{Formula, Store};
use crate::symbol::Symbols;
use crate::tuning::or_tiny;

/// Smaller tables are scanned as they are.
const MIN_ROWS: u32 = or_tiny(256, 1);
/// A plan with more atoms must promise to be this much quicker.
const GAIN: f64 = or_tiny(2.0, 0.2);

/// The best order for the query, with whichever shortcuts pay.
pub(super) fn best_order(query: &Query<'_>, store: &mut Store, symbols: &Symbols) -> (Goals, Order) {
    let (mut body, written) = (Cow::Borrowed(query.body), query.body.len());
    let mut goals = Goals::new(query, written);
    let mut order = order::choose(&goals, query, store, symbols);
    for add in [preimages::add, columns::add] {
        let work = query.rounds() * order.work;
        if work < f64::from(MIN_ROWS) {
            break;
        }
        let Some(longer) = add(&mut Finder { query, body: &body, written, work, store, symbols }) else {
            continue;
        };
        let query = &Query { body: &longer, ..query.clone() };
        let longer_goals = Goals::new(query, written);
        let shortcut = order::choose(&longer_goals, query, store, symbols);
        if shortcut.work * GAIN < order.work {
            (body, goals, order) = (Cow::Owned(longer), longer_goals, shortcut);
        }
    }
    (goals, order)
}

struct Finder<'a> {
    query: &'a Query<'a>,
    /// The query's body, and after its `written` literals the shortcuts so far.
    body: &'a [Literal],
    written: usize,
    /// What the join takes without another shortcut.
    work: f64,
    store: &'a mut Store,
    symbols: &'a Symbols,
}

impl<'a> Finder<'a> {
    fn written(&self) -> &'a [Literal] {
        &self.body[..self.written]
    }

    /// The positive atoms that have all their rows, with their positions.
    fn sources(&self) -> Vec<(usize, &'a Atom)> {
        let positive =
            self.written().iter().enumerate().filter_map(|(at, literal)| Some((at, literal.as_positive()?)));
        let large = positive
            .filter(|(_, literal)| !literal.open && self.store[literal.atom.predicate].len() >= MIN_ROWS);
        large.map(|(position, literal)| (position, &literal.atom)).collect()
    }

    /// An atom over a view of `source`, unless that takes longer to make than the join itself.
    fn view(
        &mut self,
        source: &Atom,
        columns: Vec<Formula>,
        arguments: Vec<Term>,
        steps_per_row: f64,
    ) -> Option<Literal> {
        let missing = self.store[source.predicate].rows_missing_from_view(&columns);
        (steps_per_row * f64::from(missing) <= self.work).then_some(())?;
        let predicate = self.store.view(source.predicate, columns, self.symbols)?;
        Some(Literal::positive(Atom { predicate, arguments, span: Span::default() }))
    }
}

fn column_of(variable: Var, atom: &Atom) -> Option<usize> {
    atom.arguments.iter().position(|term| term.as_variable() == Some(variable))
}
