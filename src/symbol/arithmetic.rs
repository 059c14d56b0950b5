//! The operators on ground terms. Integers are exact to 64 bits.

use super::{Symbol, Symbols};
use crate::diagnostic::{Category, Headline, Report, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum UnaryOp {
    Minus,
    Complement,
    Absolute,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    And,
    Or,
    Xor,
    /// These two have no syntax, and only stand in equations that the planner has rearranged.
    WrappingAdd,
    WrappingSubtract,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum ArithmeticFault {
    /// The operation has no value, and whatever holds it is dropped.
    Undefined,
    /// The value does not fit 64 bits, which is an error.
    Overflow,
}

use ArithmeticFault::{Overflow, Undefined};

impl ArithmeticFault {
    /// `operation` is the operation with its values, in backticks, or words for it.
    pub fn report(self, span: Span, operation: &str) -> Report {
        match self {
            Undefined => {
                Report::info(Category::OperationUndefined, span, format!("{operation} is undefined"))
                    .headline(Headline::quoting_in_parentheses("operation undefined"))
                    .label("so this instance is dropped")
            }
            Overflow => Report::error(span, format!("{operation} overflows"))
                .label("the result does not fit a 64-bit integer")
                .help("bound the values with a comparison, or scale them down"),
        }
    }
}

impl Symbol {
    #[inline(always)]
    pub fn are_small(left: Symbol, right: Symbol) -> bool {
        (left.0 | right.0) & 1 == 0
    }
}

impl UnaryOp {
    #[inline]
    pub fn apply(self, operand: Symbol, symbols: &Symbols) -> Result<Symbol, ArithmeticFault> {
        match (self, symbols.as_number(operand)) {
            (_, Some(number)) => Ok(symbols.number(self.on_number(number)?)),
            (UnaryOp::Minus, None) => symbols.flip_sign(operand).ok_or(Undefined),
            (_, None) => Err(Undefined),
        }
    }

    #[inline]
    pub fn on_number(self, number: i64) -> Result<i64, ArithmeticFault> {
        match self {
            UnaryOp::Minus => number.checked_neg().ok_or(Overflow),
            UnaryOp::Complement => Ok(!number),
            UnaryOp::Absolute => number.checked_abs().ok_or(Overflow),
        }
    }

    pub fn show(self, operand: &str) -> String {
        match self {
            UnaryOp::Minus => format!("-{operand}"),
            UnaryOp::Complement => format!("~{operand}"),
            UnaryOp::Absolute => format!("|{operand}|"),
        }
    }
}

impl BinaryOp {
    #[inline(always)]
    pub fn apply(self, left: Symbol, right: Symbol, symbols: &Symbols) -> Result<Symbol, ArithmeticFault> {
        match (symbols.as_number(left), symbols.as_number(right)) {
            (Some(left), Some(right)) => Ok(symbols.number(self.on_numbers(left, right)?)),
            _ => Err(Undefined),
        }
    }

    #[inline(always)]
    pub fn on_numbers(self, left: i64, right: i64) -> Result<i64, ArithmeticFault> {
        match self {
            BinaryOp::Add => left.checked_add(right).ok_or(Overflow),
            BinaryOp::Subtract => left.checked_sub(right).ok_or(Overflow),
            BinaryOp::Multiply => left.checked_mul(right).ok_or(Overflow),
            BinaryOp::Divide | BinaryOp::Remainder if right == 0 => Err(Undefined),
            BinaryOp::Divide => left.checked_div(right).ok_or(Overflow),
            BinaryOp::Remainder => Ok(left.wrapping_rem(right)),
            BinaryOp::Power => power(left, right),
            BinaryOp::And => Ok(left & right),
            BinaryOp::Or => Ok(left | right),
            BinaryOp::Xor => Ok(left ^ right),
            BinaryOp::WrappingAdd => Ok(left.wrapping_add(right)),
            BinaryOp::WrappingSubtract => Ok(left.wrapping_sub(right)),
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            BinaryOp::Add | BinaryOp::WrappingAdd => "+",
            BinaryOp::Subtract | BinaryOp::WrappingSubtract => "-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Remainder => "\\",
            BinaryOp::Power => "**",
            BinaryOp::And => "&",
            BinaryOp::Or => "?",
            BinaryOp::Xor => "^",
        }
    }
}

fn power(base: i64, exponent: i64) -> Result<i64, ArithmeticFault> {
    match (base, u32::try_from(exponent)) {
        (0, _) if exponent < 0 => Err(Undefined),
        _ if exponent < 0 => Ok(0),
        (_, Ok(exponent)) => base.checked_pow(exponent).ok_or(Overflow),
        (-1, Err(_)) if exponent % 2 == 0 => Ok(1),
        (-1..=1, Err(_)) => Ok(base),
        (_, Err(_)) => Err(Overflow),
    }
}
