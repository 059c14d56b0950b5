//! Derives hidden atoms only where a constraint, a directive or a shown atom asks for them.
//!
//! ```text
//! apart(G,H,D) :- at(G,S), at(H,T), D = |S-T|.
//! far(G,H) :- apart(G,H,D), D > 9.
//! :- rivals(G,H), apart(G,H,1).
//! #show at/2.
//! ```
//!
//! loses its second rule, which nothing needs. The first becomes
//!
//! ```text
//! apart(G,H,D) :- needed(G,H,D), at(G,S), at(H,T), D = |S-T|.
//! ```
//!
//! where `needed` is a table of facts: `(G,H,1)` for each row of `rivals`.
//!
//! These are magic sets, with one difference: the tables of needed values are not rules of the
//! program. The [`Sweeps`] hold back costly definitions until all that does not depend on them is
//! grounded, and the values are then computed from finished tables alone. So a guard adds no
//! dependency, cannot break stratification or make a recursion endless, and its size is known
//! before anything is decided.
//!
//! Why the answer sets stay: only a predicate that is merely defined is touched (`definitions`), and
//! such a predicate has exactly one extension for each answer set of the rest. A needed atom keeps all
//! its ground rules, whose bodies are needed in turn. No instance of any other rule reads an atom that
//! is not needed.

mod binding;
mod closure;
mod cost;
mod definitions;
mod flow;
mod guard;
mod note;
mod restrict;
mod sweeps;

pub use note::{Demand, DemandEffect};
pub(super) use sweeps::Sweeps;
