//! The values that options take.

use std::str::FromStr;
use std::time::Duration;

use asp_ground::{PreserveFacts, Strategy};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// Far more than any machine has cores, and few enough to start.
const MAX_THREADS: usize = 4096;

pub fn strategy() -> impl TypedValueParser<Value = Strategy> {
    let value = |&strategy: &Strategy| PossibleValue::new(strategy.name()).hide(strategy == Strategy::Lazy);
    PossibleValuesParser::new(Strategy::ALL.iter().map(value)).try_map(|name| {
        match Strategy::from_name(&name) {
            Some(Strategy::Lazy) => Err("`lazy` needs a solver in the same process: use `ground-solve`"),
            strategy => strategy.ok_or("there is no such strategy"),
        }
    })
}

pub fn preserve_facts() -> impl TypedValueParser<Value = PreserveFacts> {
    PossibleValuesParser::new(PreserveFacts::ALL.iter().map(|places| places.name()))
        .try_map(|name| PreserveFacts::from_name(&name).ok_or("there is no such place"))
}

pub fn threads(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|&count| count <= MAX_THREADS);
    count.ok_or_else(|| format!("expected a number from 0 to {MAX_THREADS}"))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as `60` or `0.5`")
}

/// Units are powers of 1024 however they are spelt, as they are for `ulimit` and Slurm.
pub fn size(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a size such as `500M` or `2G`";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 1,
        "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        "t" | "tb" | "tib" => 4,
        _ => return Err(EXPECTED),
    };
    let number = number.trim().parse().ok().filter(|number: &f64| *number >= 0.0).ok_or(EXPECTED)?;
    Ok((number * 1024_f64.powi(power)).ceil() as usize)
}

/// A signature such as `p/1` or `-q/2`.
#[derive(Clone, Debug)]
pub struct Predicate {
    pub name: String,
    pub arity: u16,
}

impl FromStr for Predicate {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Predicate, Self::Err> {
        let parsed = text.trim().split_once('/').and_then(|(name, arity)| {
            let rest = name.strip_prefix('-').unwrap_or(name).trim_start_matches(['_', '\'']);
            let is_name = rest.starts_with(|first: char| first.is_ascii_lowercase())
                && rest.chars().all(|letter| letter.is_ascii_alphanumeric() || "_'".contains(letter));
            is_name.then_some(Predicate { name: name.to_owned(), arity: arity.parse().ok()? })
        });
        parsed.ok_or("expected a name and an arity, such as `p/1` or `-q/2`")
    }
}

/// One of `count` shares of a batch, numbered from one.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub number: u64,
    pub count: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let parsed = text.split_once('/').and_then(|(number, count)| {
            Some(Shard { number: number.parse().ok()?, count: count.parse().ok()? })
        });
        parsed
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or("expected I/N with I from 1 to N, such as `1/4`")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_count_in_powers_of_1024() {
        assert_eq!(size("1000"), Ok(1000));
        assert_eq!(size("500M"), Ok(500 << 20));
        assert_eq!(size("2gb"), Ok(2 << 30));
        assert_eq!(size("1.5 KiB"), Ok(1536));
        for bad in ["", "G", "-1M", "5X", "1,5G", "inf"] {
            assert!(size(bad).is_err(), "{bad}");
        }
    }
}
