//! Ground programs in aspif, as input beside the rules.
//!
//! Everything is checked here, so that whoever passes the statements on can trust them.

mod fields;
mod program;
mod reader;
mod theory;

pub(crate) use program::{AspifProgram, Output, TheoryAtom};
pub(super) use reader::{read, starts_program};
