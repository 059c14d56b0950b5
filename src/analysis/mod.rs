//! What can be told from the rules alone: the order in which to ground them, and how their
//! variables hang together.

mod chosen_disjuncts;
mod components;
mod dependencies;
mod elimination;
mod gringo_order;
mod head_cycles;
mod overlaps;
mod patterns;
mod pressure;
mod schedule;

pub(crate) use components::strongly_connected;
pub(crate) use elimination::Elimination;
pub(crate) use gringo_order::gringo_order;
pub(crate) use patterns::{PatternIndex, pattern};
pub(crate) use pressure::may_be_forced;
pub(crate) use schedule::{Component, schedule};
