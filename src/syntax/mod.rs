//! From files and text to syntax trees and tables of facts.
//!
//! [`Input`] decodes each source and reads it statement by statement. A plain ground fact goes
//! straight to [`Facts`]; anything else goes through the lexer and the parser into an [`ast::Block`].
//!
//! No tree is deeper than [`limits::MAX_TERM_DEPTH`]. The parser recurses that deep, so its caller
//! provides a large stack.

pub(crate) mod aspif;
pub(crate) mod ast;
#[cfg(feature = "solve")]
mod built;
mod decode;
mod fact_reader;
mod facts;
mod files;
mod input;
mod lexer;
pub(crate) mod limits;
mod parser;
mod permit;
mod pragmas;
#[cfg(test)]
mod tests;
mod token;
#[cfg(feature = "solve")]
mod transcript;
mod trivia;

#[cfg(feature = "solve")]
pub(crate) use built::Built;
pub(crate) use facts::{FactTable, Facts};
pub(crate) use input::Input;
pub(crate) use permit::Permit;
