//! Quantities as people read them.

use std::time::Duration;

use bytesize::ByteSize;
use indicatif::HumanCount;

pub fn count(count: u64) -> String {
    HumanCount(count).to_string()
}

/// With a noun that takes an `s` in the plural.
pub fn count_of(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// Estimates can pass any integer.
pub fn estimate(size: f64) -> String {
    if size < 1e12 { count(size.round() as u64) } else { format!("{size:.1e}") }
}

pub fn bytes(bytes: usize) -> String {
    ByteSize(bytes as u64).display().iec().to_string()
}

pub fn time(time: Duration) -> String {
    format!("{:.3} s", time.as_secs_f64())
}
