//! Respells the comparisons of a rule, so that counts and chains see what it means.
//!
//! ```text
//! :- q(R,C), q(S,D), R < S, Down = S-R, Down = |C-D|.
//! ```
//!
//! loses the variable that only names a term (`definitions`), falls into one case for each sign of
//! the absolute value (`absolute`), and gets a key on which the two copies agree (`keys`):
//!
//! ```text
//! :- q(R,C), q(S,D), R < S, K = R+C, K = S+D.
//! :- q(R,C), q(S,D), R < S, K = R-C, K = S-D.
//! ```
//!
//! Terms only change sides where that drops the same instances for undefined operations (`linear`).

mod absolute;
mod definitions;
mod keys;
mod linear;
mod numbers;

pub(super) use linear::Linear;
pub(super) use numbers::Numbers;

use super::shape::computes;
use crate::ir::Rule;

/// Ends the reason for a rewrite of the cases.
pub(super) const RESPELT: &str = ", with its comparisons respelt";

/// Each step is quadratic in the body, and nobody spells a longer one by hand.
const MAX_LITERALS: usize = 64;

/// Rules that together mean the same as this one. `None` if there is nothing to respell.
pub(super) fn cases(rule: &Rule, numbers: &Numbers<'_>) -> Option<Vec<Rule>> {
    if rule.body.len() > MAX_LITERALS || !computes(&rule.body) {
        return None;
    }
    let mut body = rule.body.clone();
    let mut is_respelt = definitions::intervals_to_comparisons(&mut body, numbers);
    is_respelt |= definitions::inline(&mut body, &rule.head.variables());
    let mut bodies = vec![body];
    is_respelt |= absolute::expand(&mut bodies, numbers);

    let mut cases = Vec::new();
    for mut body in bodies {
        is_respelt |= keys::plain_orders(&mut body, numbers);
        let case = Rule::new(rule.head.clone(), body, rule.origin);
        let keyed = keys::keyed(&case, numbers);
        is_respelt |= keyed.is_some();
        cases.push(keyed.unwrap_or(case));
    }
    is_respelt.then_some(cases)
}
