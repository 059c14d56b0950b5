//! Whether any set of elements has a sum between two bounds.

use std::ops::Range;

use super::sums::Sums;
use crate::tuning::or_tiny;
use crate::watch::{Halt, Watch};

/// This far from both ends, a walk looks for a sum before all are worked out.
const WORTH_A_WALK: i128 = or_tiny(1 << 20, 8);
/// The walk takes this many steps. It leaves out this many light weights, and looks up their sums.
const WALK_STEPS: usize = or_tiny(50_000, 4);
const LIGHT_WEIGHTS: usize = or_tiny(14, 2);

pub(super) struct Gaps {
    least: i128,
    /// In ascending order. Each is positive, and can be added to the least sum.
    weights: Vec<i128>,
    total: i128,
    heaviest: i128,
    /// The sums as far from one end as a narrow range has asked. Those from the other end mirror them.
    offsets: Option<Sums>,
    /// Those of the lightest weights, once there has been a walk.
    light_offsets: Option<Sums>,
}

impl Gaps {
    pub fn new(least: i128, mut weights: Vec<i128>) -> Gaps {
        weights.sort_unstable();
        let (total, heaviest) = (weights.iter().sum(), weights.last().copied().unwrap_or(0));
        Gaps { least, weights, total, heaviest, offsets: None, light_offsets: None }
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
        let mirrored = |range: &Range<i128>| total + 1 - range.end..total + 1 - range.start;
        let needed = offsets.clone().map(|range| range.end.min(mirrored(&range).end)).fold(0, i128::max);
        let known = self.offsets.as_ref().map_or(0, Sums::limit);
        if needed > known.max(WORTH_A_WALK) && offsets.clone().any(|range| self.walk_into(range)) {
            return Ok(false);
        }
        let sums = match &self.offsets {
            Some(sums) if needed <= known => sums,
            _ => {
                let mut sums = Sums::below(needed.max(2 * known));
                for &weight in &self.weights {
                    sums.add_weight(weight);
                    watch.check_memory(sums.bytes())?;
                    watch.check_time()?;
                }
                self.offsets.insert(sums)
            }
        };
        Ok(!offsets.any(|range| sums.has_any(mirrored(&range)) || sums.has_any(range)))
    }

    /// Looks for a sum in the range by taking and dropping random weights. Many large weights have too many sums
    /// to list, but those lie so close that one is soon found.
    fn walk_into(&mut self, range: Range<i128>) -> bool {
        let (light, heavy) = self.weights.split_at(LIGHT_WEIGHTS.min(self.weights.len()));
        if heavy.is_empty() {
            return false;
        }
        let light_offsets = self.light_offsets.get_or_insert_with(|| {
            let mut sums = Sums::below(i128::MAX);
            light.iter().for_each(|&weight| sums.add_weight(weight));
            sums
        });
        // The light sums are densest in their middle.
        let aim = range.start - light.iter().sum::<i128>() / 2;
        let (mut is_taken, mut sum, mut luck) = (vec![false; heavy.len()], 0, fastrand::Rng::with_seed(0));
        (0..WALK_STEPS).any(|_| {
            let item = luck.usize(..heavy.len());
            if is_taken[item] == (sum > aim) {
                sum += if is_taken[item] { -heavy[item] } else { heavy[item] };
                is_taken[item] ^= true;
            }
            light_offsets.has_any(range.start - sum..range.end - sum)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Gaps;
    use crate::watch::{Limits, Watch};

    #[test]
    #[cfg(not(feature = "tiny-thresholds"))]
    fn a_sum_of_many_large_weights_is_found_without_listing_them() {
        let (limits, mut luck) = (Limits::default(), fastrand::Rng::with_seed(1));
        let mut gaps = Gaps::new(0, (0..200).map(|_| luck.i128(1..10_000_000)).collect());
        let range = 250_000_000..250_000_001;
        assert_eq!(gaps.swallow(std::slice::from_ref(&range), &Watch::new(&limits)).ok(), Some(false));
        assert!(gaps.offsets.is_none());
    }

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
