//! Estimates of how rows are spread, from a seeded sample. They depend on the order of the rows
//! alone, never on the numbers of symbols, so plans are the same in every run.

use hashbrown::HashMap;

use super::{Path, Selector, Table};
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
    pub fn distinct(self) -> f64 {
        (self.rows / self.group_size).max(1.0)
    }

    /// Whether a few keys have far more rows than the rest. If not, a join of three such tables in a
    /// cycle takes about as long as its largest possible result.
    pub fn is_skewed(self) -> bool {
        self.keys_seen as f64 >= or_tiny(2.0, 0.0) * self.distinct()
    }
}

type Question = (Selector, Vec<(Path, Symbol)>);

pub(super) struct Statistics {
    pub sampled_len: u32,
    sample: Vec<u32>,
    answers: HashMap<Question, Spread>,
}

impl Statistics {
    /// Four times the root of the size gives enough pairs to notice groups of two.
    fn new(len: u32) -> Statistics {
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
}

impl Table {
    pub fn spread(
        &mut self,
        selector: Selector,
        constants: Vec<(Path, Symbol)>,
        symbols: &Symbols,
    ) -> Spread {
        let len = self.len();
        if len == 0 || selector == Selector::default() && constants.is_empty() {
            return Spread { rows: len.into(), group_size: len.max(1).into(), keys_seen: 0 };
        }
        self.statistics.take_if(|old| len > old.sampled_len + old.sampled_len / 2);
        let Statistics { sampled_len, sample, answers } =
            &mut **self.statistics.get_or_insert_with(|| Box::new(Statistics::new(len)));
        let question = (selector, constants);
        if answers.len() >= MAX_ANSWERS && !question.1.is_empty() && !answers.contains_key(&question) {
            return self.typical_spread(question, symbols);
        }
        let spread = *answers.entry(question).or_insert_with_key(|(selector, constants)| {
            let rows = sample.iter().map(|&row| self.tuples.row(row));
            let fitting = rows
                .filter(|row| constants.iter().all(|(path, value)| path.get(row, symbols) == Some(*value)));
            let mut key = Vec::new();
            let hash_key =
                |row| selector.read_key(row, symbols, &mut key).then(|| hash_symbols(0, key.iter().copied()));
            let mut keys: Vec<u64> = fitting.filter_map(hash_key).collect();
            keys.sort_unstable();
            let pairs = |count: usize| count * count.saturating_sub(1) / 2;
            let collisions: usize = keys.chunk_by(|a, b| a == b).map(|run| pairs(run.len())).sum();
            let rows = (keys.len() as f64).max(0.5) / sample.len() as f64 * f64::from(*sampled_len);
            let collision_rate = if selector.keys.is_empty() {
                1.0
            } else {
                collisions as f64 / pairs(keys.len()).max(1) as f64
            };
            keys.dedup();
            Spread { rows, group_size: 1.0 + (rows - 1.0).max(0.0) * collision_rate, keys_seen: keys.len() }
        });
        Spread { rows: spread.rows * f64::from(len) / f64::from(*sampled_len), ..spread }
    }

    fn typical_spread(&mut self, (selector, constants): Question, symbols: &Symbols) -> Spread {
        let Selector { keys, required } = selector;
        let mut group_size = |keys: Vec<Path>| {
            self.spread(Selector { keys, required: required.clone() }, Vec::new(), symbols).group_size
        };
        let fixed: Vec<Path> = constants.into_iter().map(|(path, _)| path).collect();
        let rows = group_size(fixed.clone());
        Spread { rows, group_size: group_size([fixed, keys].concat()).min(rows), keys_seen: 0 }
    }
}
