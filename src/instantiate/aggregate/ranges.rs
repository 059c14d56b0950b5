//! The positions on a scale that a list of guards allows.

use std::cmp::Ordering;
use std::ops::Range;

use smallvec::SmallVec;

use crate::symbol::Relation;

/// Disjoint and ascending, with a gap between any two.
pub(super) type Ranges = SmallVec<[Range<i128>; 2]>;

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

/// Where the items that equal a bound lie in a sorted list.
pub(super) fn equal_range<T>(items: &[T], compare_to_bound: impl Fn(&T) -> Ordering) -> Range<i128> {
    let start = items.partition_point(|item| compare_to_bound(item).is_lt());
    start as i128..items.partition_point(|item| compare_to_bound(item).is_le()) as i128
}

#[cfg(test)]
mod tests {
    use super::allowed;
    use crate::symbol::Relation::{Greater, LessOrEqual, NotEqual};

    #[test]
    fn guards_cut_ranges_and_an_absent_value_cuts_nothing() {
        let guards = [(Greater, 1..2), (NotEqual, 4..5), (LessOrEqual, 7..8), (NotEqual, 6..6)];
        assert_eq!(allowed(0..10, guards.into_iter())[..], [2..4, 5..8]);
    }
}
