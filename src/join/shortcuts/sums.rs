//! Moves the addends of an equation to the sides where they make a key.
//!
//! For the atom `q(S,D)`, the equation `S-R = D-C` becomes `S-D = R-C`.

use crate::ir::{Linear, Term};
use crate::symbol::{BinaryOp, Symbols};

/// The sum of the chosen addends of an equation, and what it equals. The second may wrap around, since it
/// must not overflow where the equation as written does not.
pub(super) fn isolate(
    equation: &Linear,
    is_chosen: impl Fn(&Term) -> bool,
    symbols: &Symbols,
) -> Option<(Term, Term)> {
    let [mut chosen, mut others] = equation.split(|addend| is_chosen(&addend.term));
    others.summands.first()?;
    if chosen.summands.first()?.factor < 0 {
        chosen.negate()
    } else {
        others.negate()
    }
    let wrapping = [BinaryOp::WrappingAdd, BinaryOp::WrappingSubtract];
    Some((chosen.spell(symbols)?, others.spell_with(wrapping, symbols)?))
}
