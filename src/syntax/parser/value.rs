//! The values of numbers and strings.

use std::num::IntErrorKind;

use super::{Parser, Result};
use crate::diagnostic::Report;
use crate::syntax::lexer;
use crate::syntax::token::Kind;

impl Parser<'_> {
    /// An integer. If `negative`, its minus has just been consumed.
    pub(super) fn number(&mut self, negative: bool) -> Result<i64> {
        let sign = self.previous;
        let token = self.expect(Kind::Number, "a number")?;
        let written = self.text_of(token);
        let (digits, radix) = match written.as_bytes() {
            [b'0', b'x', ..] => (&written[2..], 16),
            [b'0', b'o', ..] => (&written[2..], 8),
            [b'0', b'b', ..] => (&written[2..], 2),
            [b'0', _, ..] => return Err(self.malformed_number(token)),
            _ => (written, 10),
        };
        let magnitude = match u64::from_str_radix(digits, radix) {
            Err(error) if *error.kind() != IntErrorKind::PosOverflow => {
                return Err(self.malformed_number(token));
            }
            magnitude => magnitude.ok(),
        };
        magnitude.and_then(|magnitude| lexer::signed(magnitude, negative)).ok_or_else(|| {
            Report::error(self.span_from(if negative { sign } else { token }), "integer does not fit 64 bits")
                .label(format!("integers range from {} to {}", i64::MIN, i64::MAX))
                .help("if it is only an identifier, write it as a string")
        })
    }

    pub(super) fn arity(&mut self) -> Result<usize> {
        let arity = u32::try_from(self.number(false)?);
        let too_large = |_| Report::error(self.span_of(self.previous), "arity does not fit 32 bits");
        Ok(arity.map_err(too_large)? as usize)
    }

    /// The content of a string.
    pub(super) fn string(&mut self) -> Result<String> {
        let token = self.expect(Kind::String, "a string in double quotes")?;
        let inside = token.start + 1..token.end - 1;
        if let Some(at) = self.text.damage_in(inside.clone()) {
            return Err(self.undecodable(at));
        }
        let mut buffer = String::new();
        let content = lexer::unescape(&self.content[inside.clone()], &mut buffer);
        content.map(str::to_owned).map_err(|offset| self.unknown_escape(inside.start + offset))
    }
}
