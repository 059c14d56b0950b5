//! Atoms that a body implies, and that give the planner quicker ways through it. Each is a view of
//! one of the body's tables.

mod columns;
mod finder;
mod preimages;
mod sums;

use std::borrow::Cow;

use super::Query;
use super::goals::Goals;
use super::order::{self, Order};
use crate::store::Store;
use crate::symbol::Symbols;
use crate::tuning::or_tiny;
use finder::{Finder, MIN_ROWS};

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
