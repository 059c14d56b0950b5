//! A grounder for Answer Set Programming: it turns a logic program with variables into a ground
//! one for a solver such as clasp. It reads gringo's language.
//!
//! Put a [`Program`] together, then [write](Program::write) it in a [`Format`], send it to your own
//! [`Backend`], or [evaluate](Program::evaluate) it for its facts. A [`Grounder`] grounds it in steps.
//! With the feature `solve`, the module of that name solves it too.
//!
//! ```
//! use asp_ground::{Format, Options, Program};
//!
//! let mut program = Program::new();
//! program.add_source("colour.lp", "1 { colour(N,red); colour(N,blue) } 1 :- node(N). node(1..n).")?;
//! program.define("n=3")?;
//! let mut aspif = Vec::new();
//! let grounding = program.write(Format::Aspif, &mut aspif, &Options::new())?;
//! assert_eq!(grounding.facts("node", 1).count(), 3);
//! # Ok::<(), asp_ground::Error>(())
//! ```
//!
//! The library has no global state. It never prints or exits: errors and infos are [`Diagnostic`]s.

/// Runs the README's example.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

mod analysis;
mod api;
#[cfg(feature = "solve")]
mod completion;
mod diagnostic;
mod headroom;
mod instantiate;
mod ir;
mod join;
pub mod lazy;
mod listing;
mod normalize;
mod output;
mod packed;
mod rewrite;
#[cfg(feature = "solve")]
pub mod solve;
mod store;
mod symbol;
mod syntax;
mod tuning;
mod watch;
mod workers;

pub use api::{
    Atom, Error, ErrorKind, Grounded, Grounder, Grounding, Options, Program, RuleReport, Statistics,
};
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub use completion::brute_force::check as check_completion;
pub use diagnostic::{Category, Diagnostic, Location, Severity};
pub use instantiate::PreserveFacts;
pub use output::{
    Backend, ExternalValue, Format, HeuristicModifier, Output, Statement, TheoryFunctor, WeightedLiteral,
    Writer,
};
pub use rewrite::{Decision, Demand, DemandEffect, Method, RuleKind, Strategy, Subject};
pub use symbol::{Term, Value};
pub use watch::{Monitor, Progress};
