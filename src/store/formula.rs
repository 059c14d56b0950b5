//! What a view computes from each row of its source.

use crate::symbol::{BinaryOp, Signature, Symbol, Symbols, UnaryOp};

/// A term over the columns of a row.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Formula {
    Column(usize),
    Value(Symbol),
    Function(Signature, Vec<Formula>),
    Unary(UnaryOp, Box<Formula>),
    Binary(BinaryOp, Box<[Formula; 2]>),
}

impl Formula {
    pub(super) fn value(&self, row: &[Symbol], symbols: &Symbols) -> Option<Symbol> {
        let value = |operand: &Formula| operand.value(row, symbols);
        match self {
            Formula::Column(column) => Some(row[*column]),
            Formula::Value(constant) => Some(*constant),
            Formula::Function(signature, arguments) => {
                Some(symbols.function(*signature, &arguments.iter().map(value).collect::<Option<Vec<_>>>()?))
            }
            Formula::Unary(op, operand) => op.apply(value(operand)?, symbols).ok(),
            Formula::Binary(op, operands) => {
                op.apply(value(&operands[0])?, value(&operands[1])?, symbols).ok()
            }
        }
    }
}
