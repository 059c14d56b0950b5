//! Weight rules within the solver's 32 bits.

use super::writer::Writer;
use crate::diagnostic::{Report, Span};
use crate::store::Lit;

/// Literals with positive weights.
pub(super) struct Weights {
    /// Divided by `unit`, and cut off where they do not fit.
    pairs: Vec<[i32; 2]>,
    unit: i128,
    total: i128,
}

pub(super) fn greatest_common_divisor(a: i128, b: i128) -> i128 {
    if b == 0 || a == 1 { a } else { greatest_common_divisor(b, a % b) }
}

impl Weights {
    pub fn new(terms: &[(Lit, i128)]) -> Weights {
        let total: i128 = terms.iter().map(|(_, weight)| weight).sum();
        let unit = if total > i32::MAX.into() {
            terms.iter().map(|term| term.1).fold(0, greatest_common_divisor)
        } else {
            1
        };
        let scaled = |weight: i128| if unit == 1 { weight } else { weight / unit };
        let pairs = terms
            .iter()
            .map(|&(literal, weight)| [literal, scaled(weight).try_into().unwrap_or(i32::MAX)])
            .collect();
        Weights { pairs, unit, total: total / unit }
    }

    /// The bound must be positive, and no more than all weights together.
    pub fn at_least(&self, bound: i128, span: Span, writer: &mut Writer<'_>) -> Result<Lit, Report> {
        let bound = (bound + self.unit - 1) / self.unit;
        if bound == self.total || self.pairs.len() == 1 {
            return Ok(writer.and(self.pairs.iter().map(|pair| pair[0])));
        }
        let too_large = || {
            Report::error(span, "the weights of this aggregate add up to more than the solver's 32 bits")
                .label(format!("their sum is {}", self.total * self.unit))
                .help("scale the weights and the bounds down")
        };
        let bound = i32::try_from(bound).map_err(|_| too_large())?;
        let atom = writer.batch.new_atom();
        if self.total <= i32::MAX.into() {
            writer.batch.weight_rule(atom, bound, &self.pairs);
        } else {
            // No weight counts for more than the bound.
            let capped: Vec<_> =
                self.pairs.iter().map(|&[literal, weight]| [literal, weight.min(bound)]).collect();
            capped.iter().try_fold(0i32, |sum, pair| sum.checked_add(pair[1])).ok_or_else(too_large)?;
            writer.batch.weight_rule(atom, bound, &capped);
        }
        Ok(atom)
    }
}
