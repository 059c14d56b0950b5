//! Respells the comparisons of a rule, so that counts and chains see what it means.
//!
//! ```text
//! :- q(R,C), q(S,D), R < S, Down = S-R, Down = |C-D|.
//! ```
//!
//! loses the variable that only names a term ([`definitions`]), falls into one case for each sign of
//! the absolute value ([`absolute`]), and gets a key on which the two copies agree (`keys`):
//!
//! ```text
//! :- q(R,C), q(S,D), R < S, K = R+C, K = S+D.
//! :- q(R,C), q(S,D), R < S, K = R-C, K = S-D.
//! ```

mod keys;
mod sides;

pub(super) use sides::separations;

use crate::ir::{Literal, Rule, Term, Var, is_safe, variables_of};
use crate::rewrite::shape::computes;
use crate::rewrite::terms::{Numbers, absolute, definitions};

/// Ends the reason for a rewrite of the cases.
pub(super) const RESPELT: &str = ", with its comparisons respelt";

/// Each step is quadratic in the body, and nobody spells a longer one by hand.
const MAX_LITERALS: usize = 64;
const MAX_INLINED: usize = 6;

/// Rules that together mean the same as this one. `None` if there is nothing to respell.
pub(super) fn cases(rule: &Rule, numbers: &Numbers<'_>) -> Option<Vec<Rule>> {
    // An overflow in a case could not be told from one that the rule as written has.
    if rule.body.len() > MAX_LITERALS || !computes(&rule.body) || !numbers.cannot_overflow_in(&rule.body) {
        return None;
    }
    let mut plain = rule.clone();
    let mut is_respelt = definitions::intervals_to_comparisons(&mut plain.body, numbers);
    is_respelt |= !definitions::inline(&mut plain, MAX_INLINED, is_only_compared).is_empty();
    let mut bodies = vec![plain.body];
    is_respelt |= absolute::expand(&mut bodies, numbers, &|operand| operand.variables().len() > 1);

    let mut cases = Vec::new();
    for mut body in bodies {
        is_respelt |= keys::plain_orders(&mut body, numbers);
        let case = Rule::new(rule.head.clone(), body, rule.origin);
        let keyed = keys::keyed(&case, numbers).filter(|keyed| is_safe(&keyed.body));
        is_respelt |= keyed.is_some();
        cases.push(keyed.unwrap_or(case));
    }
    is_respelt.then_some(cases)
}

/// Whether only comparisons read the variable, and they stay safe with the term in its place.
fn is_only_compared(rule: &Rule, rest: &[Literal], variable: Var, term: &Term) -> bool {
    let others = rest.iter().filter(|literal| !matches!(literal, Literal::Compare(..)));
    if variables_of(others).union(&rule.head.variables()).contains(variable) {
        return false;
    }
    let mut rest = rest.to_vec();
    rest.iter_mut()
        .for_each(|literal| literal.substitute(&|other| (other == variable).then(|| term.clone())));
    is_safe(&rest)
}
