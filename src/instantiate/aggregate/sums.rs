//! The sums of all subsets of some positive weights.
//!
//! They start as a sorted list, which a few huge weights keep short. Once it is longer than a bit for
//! each number up to the limit would be, each further weight is one shift of those bits.

use std::ops::Range;

const WORD_BITS: usize = u64::BITS as usize;

pub(super) struct Sums {
    /// Sums from here on are of no interest.
    limit: i128,
    form: Form,
}

enum Form {
    Ascending(Vec<i128>),
    Bits(Vec<u64>),
}

impl Sums {
    /// Has the sum of no weights.
    pub fn below(limit: i128) -> Sums {
        Sums { limit, form: Form::Ascending(if limit > 0 { vec![0] } else { Vec::new() }) }
    }

    pub fn limit(&self) -> i128 {
        self.limit
    }

    pub fn add_weight(&mut self, weight: i128) {
        match &mut self.form {
            _ if weight >= self.limit => {}
            Form::Bits(words) => add_shifted(words, weight as usize),
            Form::Ascending(sums) => {
                *sums = merged_with_shifted(sums, weight, self.limit);
                if (sums.len() * WORD_BITS) as i128 >= self.limit {
                    self.form = Form::Bits(as_bits(sums, self.limit as usize));
                }
            }
        }
    }

    /// In ascending order.
    pub fn iter(&self) -> impl Iterator<Item = i128> {
        let (listed, words): (&[i128], &[u64]) = match &self.form {
            Form::Ascending(sums) => (sums, &[]),
            Form::Bits(words) => (&[], words),
        };
        let set =
            words.iter().enumerate().flat_map(|(at, &word)| ones(word).map(move |bit| at * WORD_BITS + bit));
        listed.iter().copied().chain(set.map(|sum| sum as i128).take_while(|&sum| sum < self.limit))
    }

    pub fn has_any(&self, range: Range<i128>) -> bool {
        let range = range.start.max(0)..range.end.min(self.limit);
        match &self.form {
            Form::Ascending(sums) => sums
                .get(sums.partition_point(|&sum| sum < range.start))
                .is_some_and(|sum| range.contains(sum)),
            Form::Bits(words) => {
                range.map(|sum| sum as usize).any(|sum| words[sum / WORD_BITS] >> (sum % WORD_BITS) & 1 == 1)
            }
        }
    }

    pub fn bytes(&self) -> usize {
        match &self.form {
            Form::Ascending(sums) => size_of_val(&sums[..]),
            Form::Bits(words) => size_of_val(&words[..]),
        }
    }

    /// About how much memory a list of them takes.
    pub fn listed_bytes(&self) -> usize {
        let count = match &self.form {
            Form::Ascending(sums) => sums.len(),
            Form::Bits(words) => words.iter().map(|word| word.count_ones() as usize).sum(),
        };
        count * size_of::<i128>()
    }
}

fn merged_with_shifted(sums: &[i128], weight: i128, limit: i128) -> Vec<i128> {
    let (mut merged, mut kept) = (Vec::with_capacity(2 * sums.len()), sums.iter().copied().peekable());
    for shifted in sums.iter().map(|sum| sum + weight).take_while(|&sum| sum < limit) {
        while let Some(sum) = kept.next_if(|&sum| sum < shifted) {
            merged.push(sum);
        }
        kept.next_if_eq(&shifted);
        merged.push(shifted);
    }
    merged.extend(kept);
    merged
}

fn as_bits(sums: &[i128], limit: usize) -> Vec<u64> {
    let mut words = vec![0; limit.div_ceil(WORD_BITS)];
    for &sum in sums {
        words[sum as usize / WORD_BITS] |= 1 << (sum as usize % WORD_BITS);
    }
    words
}

/// From the top down, so that each word is read before it changes.
fn add_shifted(words: &mut [u64], shift: usize) {
    let (whole_words, bits) = (shift / WORD_BITS, shift % WORD_BITS);
    for from in (0..words.len() - whole_words).rev() {
        let below = if from > 0 { words[from - 1] } else { 0 };
        let pair = u128::from(words[from]) << WORD_BITS | u128::from(below);
        words[from + whole_words] |= (pair << bits >> WORD_BITS) as u64;
    }
}

fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(lowest)
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::Sums;

    #[test]
    fn both_forms_have_the_sums_of_all_subsets() {
        let mut luck = fastrand::Rng::with_seed(1);
        for limit in [0, 1, 63, 64, 65, 700, 5_000, i128::MAX] {
            for largest in [3, 64, 200, 3_000] {
                let (mut sums, mut model) = (Sums::below(limit), BTreeSet::from([0]));
                for weight in (0..10).map(|_| luck.i128(0..=largest)) {
                    sums.add_weight(weight);
                    model.extend(model.clone().into_iter().map(|sum| sum + weight));
                    assert!(sums.iter().eq(model.range(..limit).copied()), "{weight} below {limit}");
                }
            }
        }
    }
}
