//! Ground terms: their 32-bit representation, interning, order and printing.
//!
//! Equal terms are equal [`Symbol`]s. The numeric value of an interned symbol depends on thread
//! timing, so it may be hashed and tested for equality but must never decide anything visible.

mod arena;
mod arithmetic;
mod functions;
mod handle;
mod names;
mod order;
mod print;
mod printer;
mod shared;
mod table;
mod value;

pub(crate) use arithmetic::{ArithmeticFault, BinaryOp, UnaryOp};
pub(crate) use functions::{Callee, Functions};
pub(crate) use handle::{Signature, Symbol, hash_symbols, mix};
pub(crate) use names::Name;
pub(crate) use order::Relation;
pub(crate) use printer::Printer;
pub(crate) use shared::SharedSymbols;
pub(crate) use table::{Symbols, View};
pub use value::{Term, Value};
