//! Whether any set of elements has a sum between two bounds.

use std::ops::Range;

use super::sums::Sums;
use crate::watch::{Halt, Watch};

pub(super) struct Gaps {
    least: i128,
    /// Each is positive, and can be added to the least sum.
    weights: Vec<i128>,
    total: i128,
    heaviest: i128,
    /// Those of the lower half, which the upper one mirrors. They are only worked out for a narrow range.
    offsets: Option<Sums>,
}

impl Gaps {
    pub fn new(least: i128, weights: Vec<i128>) -> Gaps {
        let (total, heaviest) = (weights.iter().sum(), weights.iter().copied().max().unwrap_or(0));
        Gaps { least, weights, total, heaviest, offsets: None }
    }

    /// Whether no sum lies in any of the ranges. They are not empty, and lie between the least and the greatest.
    pub fn swallow(&mut self, ranges: &[Range<i128>], watch: &Watch<'_>) -> Result<bool, Halt> {
        let Gaps { least, total, heaviest, .. } = *self;
        let mut offsets = ranges.iter().map(|range| range.start - least..range.end - least);
        // Adding the weights one by one leads from end to end, and cannot jump a range as wide as the heaviest.
        let is_hit =
            |range: Range<i128>| range.start == 0 || range.end > total || range.end - range.start >= heaviest;
        if ranges.is_empty() || offsets.clone().any(is_hit) {
            return Ok(ranges.is_empty());
        }
        let sums = match &self.offsets {
            Some(sums) => sums,
            None => {
                let mut sums = Sums::below(total / 2 + 1);
                for &weight in &self.weights {
                    sums.add_weight(weight);
                    watch.check_memory(sums.bytes())?;
                    watch.check_time()?;
                }
                self.offsets.insert(sums)
            }
        };
        let mirrored = |range: &Range<i128>| total + 1 - range.end..total + 1 - range.start;
        Ok(!offsets.any(|range| sums.has_any(mirrored(&range)) || sums.has_any(range)))
    }
}

#[cfg(test)]
mod tests {
    use super::Gaps;
    use crate::watch::{Limits, Watch};

    #[test]
    fn a_range_is_swallowed_exactly_if_no_subset_has_a_sum_in_it() {
        let (limits, mut luck) = (Limits::default(), fastrand::Rng::with_seed(1));
        for heaviest in [3, 20, 300] {
            let weights: Vec<i128> = (0..6).map(|_| luck.i128(1..=heaviest)).collect();
            let sum_of =
                |subset: u32| (0..6).filter(|bit| subset >> bit & 1 == 1).map(|bit| weights[bit]).sum();
            let sums: Vec<i128> = (0..64).map(sum_of).map(|sum: i128| sum - 7).collect();
            let mut gaps = Gaps::new(-7, weights.clone());
            for (start, width) in (-7..=sums[63]).flat_map(|start| [1, 2, 9].map(|width| (start, width))) {
                let range = start..(start + width).min(sums[63] + 1);
                let is_swallowed = gaps.swallow(std::slice::from_ref(&range), &Watch::new(&limits)).ok();
                assert_eq!(
                    is_swallowed,
                    Some(!sums.iter().any(|sum| range.contains(sum))),
                    "{weights:?} {range:?}"
                );
            }
        }
    }
}
