//! Estimates of how rows are spread, from a seeded sample. They depend on the order of the rows
//! alone, never on the numbers of symbols, so plans are the same in every run.

use hashbrown::HashMap;

use super::{Path, Selector, TupleSet};
use crate::symbol::{Symbol, Symbols, hash_symbols};
use crate::tuning::or_tiny;

/// Tables up to this size are counted exactly.
const EXACT_ROWS: u32 = 256;

/// Past this many questions, one about a constant gets the answer for a typical value in its place.
/// Rules that differ in a constant, as those of successive steps do, then stop reading the sample.
const MAX_ANSWERS: usize = or_tiny(256, 4);

/// The rows of a table that a selector and some constants let through.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub rows: f64,
    /// How many of them share the key of a random one, so skew weighs as it will in a join.
    pub group_size: f64,
    /// How many keys there are for sure.
    keys_seen: usize,
}

impl Spread {
    pub(super) fn of_one_group(rows: u32) -> Spread {
        Spread { rows: rows.into(), group_size: rows.max(1).into(), keys_seen: 0 }
    }

    pub fn distinct(self) -> f64 {
        (self.rows / self.group_size).max(1.0)
    }

    /// Whether a few keys have far more rows than the rest. If not, a join of three such tables in a
    /// cycle takes about as long as its largest possible result.
    pub fn is_skewed(self) -> bool {
        self.keys_seen as f64 >= or_tiny(2.0, 0.0) * self.distinct()
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Question {
    pub selector: Selector,
    pub constants: Vec<(Path, Symbol)>,
}

pub(super) struct Statistics {
    pub sampled_len: u32,
    sample: Vec<u32>,
    answers: HashMap<Question, Spread>,
}

impl Statistics {
    /// Four times the root of the size gives enough pairs to notice groups of two.
    pub fn new(len: u32) -> Statistics {
        let mut sample: Vec<u32> = if len <= EXACT_ROWS {
            (0..len).collect()
        } else {
            let mut luck = fastrand::Rng::with_seed(len.into());
            (0..EXACT_ROWS.max(4 * len.isqrt())).map(|_| luck.u32(..len)).collect()
        };
        sample.sort_unstable();
        sample.dedup();
        Statistics { sampled_len: len, sample, answers: HashMap::new() }
    }

    pub fn is_stale(&self, len: u32) -> bool {
        len > self.sampled_len + self.sampled_len / 2
    }

    pub fn spread(&mut self, question: Question, tuples: &TupleSet, symbols: &Symbols) -> Spread {
        let spread = match self.answers.get(&question) {
            Some(&known) => known,
            None if self.answers.len() >= MAX_ANSWERS && !question.constants.is_empty() => {
                return self.typical_spread(question, tuples, symbols);
            }
            None => {
                let spread = self.measure(&question, tuples, symbols);
                self.answers.insert(question, spread);
                spread
            }
        };
        Spread { rows: spread.rows * f64::from(tuples.len()) / f64::from(self.sampled_len), ..spread }
    }

    /// The size of a group follows from how often two sampled rows share their key.
    fn measure(&self, question: &Question, tuples: &TupleSet, symbols: &Symbols) -> Spread {
        let mut keys = self.sampled_keys(question, tuples, symbols);
        keys.sort_unstable();
        let rows = (keys.len() as f64).max(0.5) / self.sample.len() as f64 * f64::from(self.sampled_len);
        let collision_rate = if question.selector.keys.is_empty() { 1.0 } else { collision_rate(&keys) };
        keys.dedup();
        Spread { rows, group_size: 1.0 + (rows - 1.0).max(0.0) * collision_rate, keys_seen: keys.len() }
    }

    /// A hash of the key of each sampled row that fits.
    fn sampled_keys(&self, question: &Question, tuples: &TupleSet, symbols: &Symbols) -> Vec<u64> {
        let (mut keys, mut key) = (Vec::new(), Vec::new());
        for row in self.sample.iter().map(|&row| tuples.row(row)) {
            let has_constants =
                question.constants.iter().all(|(path, value)| path.get(row, symbols) == Some(*value));
            if has_constants && question.selector.read_key(row, symbols, &mut key) {
                keys.push(hash_symbols(0, key.iter().copied()));
            }
        }
        keys
    }

    fn typical_spread(&mut self, question: Question, tuples: &TupleSet, symbols: &Symbols) -> Spread {
        let Selector { keys, required } = question.selector;
        let mut group_size = |keys: Vec<Path>| {
            let selector = Selector { keys, required: required.clone() };
            self.spread(Question { selector, constants: Vec::new() }, tuples, symbols).group_size
        };
        let fixed: Vec<Path> = question.constants.into_iter().map(|(path, _)| path).collect();
        let rows = group_size(fixed.clone());
        Spread { rows, group_size: group_size([fixed, keys].concat()).min(rows), keys_seen: 0 }
    }
}

/// The share of the pairs of these sorted keys that are equal.
fn collision_rate(keys: &[u64]) -> f64 {
    let pairs = |count: usize| count * count.saturating_sub(1) / 2;
    let collisions: usize = keys.chunk_by(|a, b| a == b).map(|run| pairs(run.len())).sum();
    collisions as f64 / pairs(keys.len()).max(1) as f64
}
