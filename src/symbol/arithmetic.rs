//! The operators on ground terms. Integers are exact to 64 bits.

use super::{Symbol, Symbols};
use crate::diagnostic::{Category, Report, Span};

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
                    .label("so this instance is dropped")
            }
            Overflow => Report::error(span, format!("{operation} overflows"))
                .label("the result does not fit a 64-bit integer")
                .help("bound the values with a comparison, or scale them down"),
        }
    }
}

impl UnaryOp {
    #[inline]
    pub fn apply(self, operand: Symbol, symbols: &Symbols) -> Result<Symbol, ArithmeticFault> {
        let result = match (self, symbols.as_number(operand)) {
            (UnaryOp::Minus, None) => return symbols.flip_sign(operand).ok_or(Undefined),
            (_, None) => return Err(Undefined),
            (UnaryOp::Minus, Some(number)) => number.checked_neg(),
            (UnaryOp::Complement, Some(number)) => Some(!number),
            (UnaryOp::Absolute, Some(number)) => number.checked_abs(),
        };
        result.map(|number| symbols.number(number)).ok_or(Overflow)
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
    fn on_numbers(self, left: i64, right: i64) -> Result<i64, ArithmeticFault> {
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
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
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
