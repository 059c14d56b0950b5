//! Infers integer ranges from linear comparisons, which makes `1 <= X < Y <= 3` bind both variables.

use std::collections::BTreeMap;

use crate::ir::{Literal, Term, Var};
use crate::symbol::{BinaryOp, Relation, Symbols, UnaryOp};

/// Contradictory comparisons can push a bound for ever.
const MAX_ROUNDS: usize = 200;

/// A sum of multiples of variables and a constant.
#[derive(Clone, Default)]
struct Linear {
    factors: BTreeMap<Var, i128>,
    constant: i128,
}

impl Linear {
    fn of(term: &Term, symbols: &Symbols) -> Option<Linear> {
        match term {
            Term::Value(value) => {
                Some(Linear { constant: symbols.as_number(*value)?.into(), ..Linear::default() })
            }
            Term::Variable(variable) => Some(Linear { factors: [(*variable, 1)].into(), constant: 0 }),
            Term::Unary(UnaryOp::Minus, operand, _) => {
                Linear::default().plus(-1, &Linear::of(operand, symbols)?)
            }
            Term::Binary(op, operands, _) => {
                let (left, right) = (Linear::of(&operands[0], symbols)?, Linear::of(&operands[1], symbols)?);
                match op {
                    BinaryOp::Add => left.plus(1, &right),
                    BinaryOp::Subtract => left.plus(-1, &right),
                    BinaryOp::Multiply if left.factors.is_empty() => {
                        Linear::default().plus(left.constant, &right)
                    }
                    BinaryOp::Multiply if right.factors.is_empty() => {
                        Linear::default().plus(right.constant, &left)
                    }
                    _ => None,
                }
            }
            Term::Function(..) | Term::Unary(..) => None,
        }
    }

    fn plus(mut self, times: i128, other: &Linear) -> Option<Linear> {
        self.constant = self.constant.checked_add(times.checked_mul(other.constant)?)?;
        for (&variable, &factor) in &other.factors {
            let sum = self.factors.entry(variable).or_default();
            *sum = sum.checked_add(times.checked_mul(factor)?)?;
        }
        self.factors.retain(|_, factor| *factor != 0);
        Some(self)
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
        let mut at_least = |large: &Term, small: &Term, gap: i128| {
            let difference = || Linear::of(large, symbols)?.plus(-1, &Linear::of(small, symbols)?);
            sums.extend(difference().map(|sum| Linear { constant: sum.constant.saturating_sub(gap), ..sum }));
        };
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
    fn tighten(&mut self, sum: &Linear, variable: Var) -> Option<()> {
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
