//! The ways to share out the summands of a linear comparison between its two sides.

use crate::ir::{Linear, Term};
use crate::rewrite::terms::Numbers;
use crate::symbol::Relation;

/// Every subset of the summands is tried as one side.
const MAX_SUMMANDS: usize = 6;

/// The left side less the right. `None` if they have no arithmetic, or if their terms must stay where they are.
pub(super) fn movable(sides: &[Term; 2], numbers: &Numbers<'_>) -> Option<Linear> {
    numbers.difference(sides).filter(|sum| sum.span.is_some() && sum.summands.len() <= MAX_SUMMANDS)
}

/// Every way to write the sum as `left - right`, with summands on both sides and the constant on the right.
pub(super) fn all(sum: &Linear) -> impl Iterator<Item = [Linear; 2]> {
    (1..(1_usize << sum.summands.len()) - 1).map(|on_left| {
        let mut bits = (0..).map(|position| on_left >> position & 1 == 1);
        let [left, mut right] = sum.split(|_| bits.next() == Some(true));
        right.negate();
        [left, right]
    })
}

/// Every way to write the comparison with no variable on both sides. The left side has one spelling,
/// whichever comparison it comes from.
pub(in crate::rewrite::hybrid) fn separations(
    relation: Relation,
    written: &[Term; 2],
    numbers: &Numbers<'_>,
) -> Vec<(Term, Relation, Term)> {
    let mut found = Vec::new();
    for [mut left, mut right] in movable(written, numbers).iter().flat_map(all) {
        if left.variables().intersects(&right.variables()) {
            continue;
        }
        left.summands.sort_by_key(|summand| summand.term.variables().iter().next());
        let is_negative = left.summands[0].factor < 0;
        if is_negative {
            left.negate();
            right.negate();
        }
        right.summands.sort_by_key(|summand| summand.factor < 0);
        let relation = if is_negative { relation.flipped() } else { relation };
        found.push((numbers.spell(&left), relation, numbers.spell(&right)));
    }
    found
}
