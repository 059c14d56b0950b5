//! Takes absolute values out of comparisons.
//!
//! ```text
//! |T-S| < 7        T-S < 7  and  S-T < 7
//! |T-S| > 7        T-S > 7  or   S-T > 7
//! |T-S| != 7       T-S != 7 and  S-T != 7
//! |C-D| = S-R      C-D = S-R or  D-C = S-R,  and S-R >= 0
//! |C-D| = |R-S|    C-D = R-S or  D-C = R-S
//! ```
//!
//! Each `or` makes two bodies of one.

use super::Numbers;
use crate::ir::{Literal, Summand, Term, is_safe};
use crate::symbol::{Relation, UnaryOp};

/// Each case is sampled and grounded by itself.
const MAX_CASES: usize = 4;
/// Each absolute value doubles the comparisons.
const MAX_IN_A_COMPARISON: usize = 2;

/// Says of the operand of an absolute value whether it is to come out.
type Wanted<'w> = &'w dyn Fn(&Term) -> bool;

/// Tells whether it has changed anything.
pub(in crate::rewrite) fn expand(
    bodies: &mut Vec<Vec<Literal>>,
    numbers: &Numbers<'_>,
    is_wanted: Wanted<'_>,
) -> bool {
    let (mut case, mut has_changed) = (0, false);
    while case < bodies.len() {
        let body = &bodies[case];
        let expansion = body.iter().enumerate().find_map(|(position, literal)| {
            let replaced = |literals: Vec<_>| [&body[..position], &literals, &body[position + 1..]].concat();
            let cases: Vec<_> =
                alternatives(literal, numbers, is_wanted)?.into_iter().map(replaced).collect();
            // `D = |X-Y|` may be what gives `D` its values.
            let stays_safe = !is_safe(body) || cases.iter().all(is_safe);
            (stays_safe && bodies.len() - 1 + cases.len() <= MAX_CASES).then_some(cases)
        });
        let Some(cases) = expansion else {
            case += 1;
            continue;
        };
        bodies.splice(case..=case, cases);
        has_changed = true;
    }
    has_changed
}

fn operand(summand: &Summand, is_wanted: Wanted<'_>) -> Option<Term> {
    match &summand.term {
        Term::Unary(UnaryOp::Absolute, operand, _) if is_wanted(operand) => Some((**operand).clone()),
        _ => None,
    }
}

/// Conjunctions of which one holds exactly where the literal does. Each has an absolute value less.
fn alternatives(
    literal: &Literal,
    numbers: &Numbers<'_>,
    is_wanted: Wanted<'_>,
) -> Option<Vec<Vec<Literal>>> {
    let operand = |summand: &Summand| operand(summand, is_wanted).filter(|_| summand.factor != 0);
    let Literal::Compare(relation, sides) = literal else { return None };
    let mut rest = numbers.difference(sides)?;
    let count = rest.summands.iter().filter_map(operand).count();
    let position = rest.summands.iter().position(|summand| operand(summand).is_some());
    let absolute = rest.summands.remove(position.filter(|_| count <= MAX_IN_A_COMPARISON)?);
    let factor = absolute.factor;

    let is_equal_to_another = *relation == Relation::Equal
        && rest.constant == 0
        && matches!(&rest.summands[..], [other] if operand(other).is_some() && other.factor == -factor);
    if is_equal_to_another {
        let other = rest.summands.remove(0);
        rest.add(other.factor, &operand(&other)?, numbers.symbols)?;
    }
    let with_factor = |factor| {
        let mut sum = rest.clone();
        sum.add(factor, &operand(&absolute)?, numbers.symbols)?;
        numbers.stays_in_range(&sum).then(|| numbers.compared(&sum, *relation))
    };
    let signs = [with_factor(factor)?, with_factor(-factor)?];

    let is_bounded_from_above = matches!(relation, Relation::Less | Relation::LessOrEqual) == (factor > 0);
    match relation {
        Relation::Equal if is_equal_to_another => Some(signs.map(|sign| vec![sign]).into()),
        Relation::Equal if count == 1 && !rest.summands.is_empty() => {
            let at_most_zero = Relation::LessOrEqual;
            let is_attainable =
                numbers.compared(&rest, if factor > 0 { at_most_zero } else { at_most_zero.flipped() });
            Some(signs.map(|sign| vec![sign, is_attainable.clone()]).into())
        }
        Relation::NotEqual if rest.summands.is_empty() && rest.constant.signum() != factor.signum() => {
            Some(vec![signs.into()])
        }
        Relation::Equal | Relation::NotEqual => None,
        _ if is_bounded_from_above => Some(vec![signs.into()]),
        _ => Some(signs.map(|sign| vec![sign]).into()),
    }
}
