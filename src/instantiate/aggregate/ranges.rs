//! The positions on a scale that a list of guards allows.

use std::cmp::Ordering;
use std::ops::Range;

use smallvec::SmallVec;

use crate::ir::{Aggregate, AggregateFunction};
use crate::symbol::{Relation, Symbol, Symbols};

pub(super) type Guards = SmallVec<[(Relation, Symbol); 3]>;

/// Disjoint and ascending, with a gap between any two.
pub(super) type Ranges = SmallVec<[Range<i128>; 2]>;

/// The guards for a row of the demand.
#[inline]
pub(super) fn guards_of(aggregate: &Aggregate, row: &[Symbol]) -> Guards {
    aggregate.guards.iter().copied().zip(row[aggregate.globals.len()..].iter().copied()).collect()
}

/// Whether a value that satisfies the guards still does after any further elements.
pub(super) fn cannot_be_outgrown(function: AggregateFunction, guards: &Guards) -> bool {
    guards.iter().all(|(relation, _)| match function {
        AggregateFunction::Sum => false,
        AggregateFunction::Min => matches!(relation, Relation::Less | Relation::LessOrEqual),
        _ => matches!(relation, Relation::Greater | Relation::GreaterOrEqual),
    })
}

pub(super) fn allowed_sums(sums: Range<i128>, guards: &Guards, symbols: &Symbols) -> Ranges {
    let locate = |bound: Symbol| match symbols.as_number(bound) {
        Some(number) => i128::from(number)..i128::from(number) + 1,
        None if bound == Symbol::INFIMUM => i128::MIN..i128::MIN,
        None => i128::MAX..i128::MAX,
    };
    allowed(sums, guards.iter().map(|&(relation, bound)| (relation, locate(bound))))
}

/// The positions of the items, which ascend by value, that satisfy the guards.
pub(super) fn allowed_among<T>(
    items: &[T],
    value: impl Fn(&T) -> Symbol,
    guards: &Guards,
    symbols: &Symbols,
) -> Ranges {
    let locate = |bound| equal_range(items, |item| symbols.compare(value(item), bound));
    allowed(0..items.len() as i128, guards.iter().map(|&(relation, bound)| (relation, locate(bound))))
}

/// Each guard comes with the positions whose value equals its bound, which may be an empty range.
pub(super) fn allowed(all: Range<i128>, guards: impl Iterator<Item = (Relation, Range<i128>)>) -> Ranges {
    let mut ranges: Ranges = [all].into_iter().filter(|range| !range.is_empty()).collect();
    for (relation, equal) in guards {
        let zones = [
            (Ordering::Less, i128::MIN..equal.start),
            (Ordering::Equal, equal.clone()),
            (Ordering::Greater, equal.end..i128::MAX),
        ];
        let mut narrowed = Ranges::new();
        for range in &ranges {
            for (_, zone) in zones.iter().filter(|(ordering, _)| relation.admits(*ordering)) {
                let part = range.start.max(zone.start)..range.end.min(zone.end);
                match narrowed.last_mut() {
                    _ if part.is_empty() => {}
                    Some(last) if last.end == part.start => last.end = part.end,
                    _ => narrowed.push(part),
                }
            }
        }
        ranges = narrowed;
    }
    ranges
}

pub(super) fn union(parts: impl Iterator<Item = Ranges>) -> Ranges {
    let mut ranges: Ranges = parts.flatten().collect();
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        if touches {
            last.end = last.end.max(next.end);
        }
        touches
    });
    ranges
}

/// Where the items that equal a bound lie in a sorted list.
pub(super) fn equal_range<T>(items: &[T], compare_to_bound: impl Fn(&T) -> Ordering) -> Range<i128> {
    let start = items.partition_point(|item| compare_to_bound(item).is_lt());
    let is_equal = |item: &T| compare_to_bound(item).is_eq();
    // Comparing names is slow, and seldom does more than one item equal the bound.
    let len = match &items[start..] {
        [first, second, rest @ ..] if is_equal(first) => {
            if is_equal(second) {
                2 + rest.partition_point(is_equal)
            } else {
                1
            }
        }
        [only] if is_equal(only) => 1,
        _ => 0,
    };
    start as i128..(start + len) as i128
}

#[cfg(test)]
mod tests {
    use super::{allowed, equal_range, union};
    use crate::symbol::Relation::{Greater, LessOrEqual, NotEqual};

    #[test]
    fn guards_cut_ranges_and_an_absent_value_cuts_nothing() {
        let guards = [(Greater, 1..2), (NotEqual, 4..5), (LessOrEqual, 7..8), (NotEqual, 6..6)];
        assert_eq!(allowed(0..10, guards.into_iter())[..], [2..4, 5..8]);
    }

    #[test]
    fn any_number_of_items_may_equal_a_bound() {
        let items = [1, 2, 2, 4, 4, 4, 4, 5];
        let found = [0, 1, 2, 3, 4, 5, 6].map(|bound| equal_range(&items, |item| item.cmp(&bound)));
        assert_eq!(found, [0..0, 0..1, 1..3, 3..3, 3..7, 7..8, 8..8]);
    }

    #[test]
    fn a_union_joins_ranges_that_touch() {
        let parts = [[5..7, 9..12], [0..2, 10..11], [2..3, 6..8]];
        assert_eq!(union(parts.into_iter().map(Into::into))[..], [0..3, 5..8, 9..12]);
    }
}
