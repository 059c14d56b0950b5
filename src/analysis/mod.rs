//! What can be told from the rules alone: the order in which to ground them, how their variables hang
//! together, and what a rewrite must keep of each.

mod aspects;
mod chosen_disjuncts;
mod components;
mod dependencies;
mod elimination;
mod gringo_order;
mod head_cycles;
mod overlaps;
mod patterns;
mod permissions;
mod pressure;
mod schedule;
mod unification;
mod uses;

pub(crate) use aspects::Aspects;
pub(crate) use components::strongly_connected;
pub(crate) use elimination::Elimination;
pub(crate) use gringo_order::gringo_order;
pub(crate) use overlaps::lone_patterns;
pub(crate) use patterns::{Pattern, PatternIndex, pattern};
pub(crate) use permissions::{Past, Permissions, Premises};
pub(crate) use pressure::may_be_forced;
pub(crate) use schedule::{Component, schedule};
pub(crate) use uses::Uses;
