//! From files and text to syntax trees and tables of facts.

pub(crate) mod ast;
mod facts;

pub(crate) use facts::{FactTable, Facts};
