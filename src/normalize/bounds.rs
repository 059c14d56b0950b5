//! Infers integer ranges from linear comparisons, which makes `1 <= X < Y <= 3` bind both variables.

use std::collections::BTreeMap;

use crate::ir::{Linear, Literal, Term, Var};
use crate::symbol::{Relation, Symbols};

/// Contradictory comparisons can push a bound for ever.
const MAX_ROUNDS: usize = 200;

/// The multiples of variables and the constant add up to at least zero.
struct Inequality {
    factors: BTreeMap<Var, i128>,
    constant: i128,
}

impl Inequality {
    /// `large >= small + gap`, if that is linear.
    fn new(large: &Term, small: &Term, gap: i128, symbols: &Symbols) -> Option<Inequality> {
        let difference = Linear::difference(large, small, symbols)?;
        Some(Inequality { factors: difference.factors()?, constant: difference.constant.saturating_sub(gap) })
    }
}

#[derive(Default)]
pub(super) struct Bounds {
    lower: BTreeMap<Var, i128>,
    upper: BTreeMap<Var, i128>,
}

impl Bounds {
    pub fn infer<'a>(literals: impl Iterator<Item = &'a Literal>, symbols: &Symbols) -> Bounds {
        let mut sums = Vec::new();
        let mut at_least = |large, small, gap| sums.extend(Inequality::new(large, small, gap, symbols));
        for literal in literals {
            match (literal, literal.terms()) {
                (Literal::Compare(Relation::Greater, _), [a, b])
                | (Literal::Compare(Relation::Less, _), [b, a]) => {
                    at_least(a, b, 1);
                }
                (Literal::Compare(Relation::GreaterOrEqual, _), [a, b])
                | (Literal::Compare(Relation::LessOrEqual, _), [b, a]) => at_least(a, b, 0),
                (Literal::Compare(Relation::Equal, _), [value, low @ high])
                | (Literal::Range(..), [value, low, high]) => {
                    at_least(value, low, 0);
                    at_least(high, value, 0);
                }
                _ => {}
            }
        }
        let mut bounds = Bounds::default();
        for _ in 0..MAX_ROUNDS {
            let pairs = sums.iter().flat_map(|sum| sum.factors.keys().map(move |&variable| (sum, variable)));
            if pairs.filter(|(sum, variable)| bounds.tighten(sum, *variable).is_some()).count() == 0 {
                break;
            }
        }
        bounds
    }

    /// Narrows the variable by `sum >= 0`, and returns `None` if that teaches nothing.
    fn tighten(&mut self, sum: &Inequality, variable: Var) -> Option<()> {
        let mut most = sum.constant;
        for (other, &factor) in sum.factors.iter().filter(|(other, _)| **other != variable) {
            let extreme = if factor > 0 { self.upper.get(other) } else { self.lower.get(other) };
            most = most.checked_add(factor.checked_mul(*extreme?)?)?;
        }
        let factor = sum.factors[&variable];
        let limit = most.div_euclid(factor.checked_abs()?);
        let (bounds, limit) =
            if factor > 0 { (&mut self.lower, limit.checked_neg()?) } else { (&mut self.upper, limit) };
        let is_tighter =
            bounds.get(&variable).is_none_or(|&old| if factor > 0 { limit > old } else { limit < old });
        is_tighter.then(|| _ = bounds.insert(variable, limit))
    }

    pub fn range(&self, variable: Var) -> Option<[i64; 2]> {
        let (low, high) = (*self.lower.get(&variable)?, *self.upper.get(&variable)?);
        if low > high { Some([1, 0]) } else { Some([low.try_into().ok()?, high.try_into().ok()?]) }
    }
}
