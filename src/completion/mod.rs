//! Turns ground rules into clauses, so that a solver need not build and simplify a graph of them.
//!
//! For an atom that is on no positive cycle and in no disjunction, its completion is all that a
//! solver would derive:
//!
//! ```text
//! a :- b, not c.  a :- d.      becomes      a ↔ (b ∧ ¬c) ∨ d
//! ```
//!
//! `partition` finds these atoms among those of a [`RuleSet`], and leaves the others their rules.
//! `atoms` makes a `circuit` of their definitions, and `loading` gives that to any [`ClauseSolver`].
//! Each variable of the circuit is a function of the atoms, so answer sets stay one to one.

mod atoms;
#[cfg(any(test, feature = "fuzzing"))]
pub mod brute_force;
mod circuit;
mod definitions;
mod loading;
mod partition;
mod rules;
#[cfg(test)]
mod tests;
mod weights;

pub(crate) use atoms::{Completed, Finding, complete};
pub(crate) use circuit::Insight;
pub(crate) use loading::{AtomLiterals, ClauseSolver};
pub(crate) use partition::Partition;
pub(crate) use rules::RuleSet;
