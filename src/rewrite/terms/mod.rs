//! Ways to say the same with other terms, which several passes share.
//!
//! Each keeps the instances that an undefined operation drops, and makes no term that could overflow
//! on the values in the tables ([`Numbers`]).

pub(super) mod absolute;
pub(super) mod definitions;
mod numbers;
mod sums;

pub(super) use numbers::Numbers;
