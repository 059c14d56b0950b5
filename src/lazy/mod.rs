//! Constraints that are never grounded, for a [`Backend`](crate::Backend) with a solver behind it.
//!
//! A [`Constraint`] holds a table for each literal of a rule. During the search, a [`Propagator`]
//! joins each row that becomes true with the other true rows, lets one literal be open, and gives
//! the solver those instances as clauses. So memory follows the tables, not the instances.
//!
//! The join binds one variable at a time, by intersecting bitsets of its values. A bitset has only
//! its words that are not empty, so a sparse table stays small and a dense one is read 64 rows at a time.

mod advice;
mod constraint;
#[cfg(feature = "solve")]
mod instances;
mod plan;
mod propagator;
mod search;
mod truth;
mod view;

pub use constraint::Constraint;
pub(crate) use constraint::{Body, Check, Member, Relation};
#[cfg(feature = "solve")]
pub(crate) use instances::Instances;
pub use propagator::{Propagator, Trail};
pub use search::Solver;
