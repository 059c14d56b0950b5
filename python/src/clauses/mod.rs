//! Turns ground rules into clauses, past the solver's own program builder.
//!
//! For an atom that is on no positive cycle and in no disjunction, its completion is all that the
//! solver would derive. `partition` finds these atoms, `completion` makes a `circuit` of their rules,
//! and `loading` gives that to the solver. Each variable of the circuit is a function of the atoms,
//! so answer sets stay one to one.

mod circuit;
mod completion;
mod definitions;
mod loading;
mod partition;
mod weights;

pub use completion::{Completed, complete};
pub use loading::{Link, SolverLiterals};
pub use partition::Partition;
