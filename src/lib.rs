//! A grounder for Answer Set Programming.

mod diagnostic;
mod symbol;
mod syntax;
