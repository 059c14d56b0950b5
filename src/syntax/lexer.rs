//! Cuts one token from a text. There is no state, so the parser may go back or change the mode.

use memchr::memchr3;

use super::ast::AggregateFunction;
use super::token::{Bracket, Flaw, KEYWORDS, Kind, Token};
use super::trivia;
use crate::symbol::Relation;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Mode {
    Normal,
    /// Any run of signs is one operator.
    Theory,
}

/// The first token at or after `from`.
pub(super) fn next_token(text: &str, from: usize, mode: Mode) -> Token {
    let start = trivia::skip(text.as_bytes(), from).end;
    let rest = &text.as_bytes()[start..];
    let (kind, length) = match rest {
        [] => (Kind::End, 0),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'\'', ..] => word(rest),
        [b'0'..=b'9', ..] => (Kind::Number, run_length(rest, |byte| byte.is_ascii_alphanumeric())),
        [b'"', ..] => string(rest),
        [b'#', ..] => keyword(rest),
        [b'%', ..] => (Kind::Invalid(Flaw::UnterminatedComment), rest.len()),
        &[first, ..] if mode == Mode::Theory && is_operator_byte(first) => theory_operator(rest),
        _ => sign(rest).unwrap_or_else(|| {
            (Kind::Invalid(Flaw::Character), text[start..].chars().next().map_or(0, char::len_utf8))
        }),
    };
    Token { kind, start, end: start + length }
}

#[inline]
fn run_length(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !belongs(byte)).unwrap_or(bytes.len())
}

#[inline]
fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

fn is_operator_byte(byte: u8) -> bool {
    b"/!<=>+-*\\?&@|:;~^.".contains(&byte)
}

/// The kind and length of the name or variable that `rest` starts with.
#[inline]
pub(super) fn word(rest: &[u8]) -> (Kind, usize) {
    let prefix = run_length(rest, |byte| byte == b'_' || byte == b'\'');
    let length = run_length(rest, is_word_byte);
    match rest.get(prefix) {
        Some(b'a'..=b'z') if &rest[..length] == b"not" => (Kind::Not, length),
        Some(b'a'..=b'z') => (Kind::Name, length),
        Some(b'A'..=b'Z') => (Kind::Variable, length),
        _ if rest.starts_with(b"_") => (Kind::Anonymous, 1),
        _ => (Kind::Invalid(Flaw::Character), 1),
    }
}

/// The kind and length of the string that `rest` starts with. Escapes are checked by [`unescape`].
#[inline]
pub(super) fn string(rest: &[u8]) -> (Kind, usize) {
    let mut at = 1;
    while let Some(plain) = memchr3(b'"', b'\\', b'\n', &rest[at..]) {
        at += plain;
        match &rest[at..] {
            [b'"', ..] => return (Kind::String, at + 1),
            [b'\n', ..] => return (Kind::Invalid(Flaw::UnterminatedString), at),
            [_, b'"' | b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
    (Kind::Invalid(Flaw::UnterminatedString), rest.len())
}

/// The text that the inside of a string stands for, or the offset of an unknown escape.
#[inline]
pub(super) fn unescape<'a>(written: &'a str, buffer: &'a mut String) -> Result<&'a str, usize> {
    if !written.as_bytes().contains(&b'\\') {
        return Ok(written);
    }
    buffer.clear();
    let mut rest = written;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        buffer.push_str(plain);
        buffer.push(match escaped.bytes().next() {
            Some(b'n') => '\n',
            Some(byte @ (b'"' | b'\\')) => byte.into(),
            _ => return Err(written.len() - escaped.len() - 1),
        });
        rest = &escaped[1..];
    }
    buffer.push_str(rest);
    Ok(buffer)
}

fn keyword(rest: &[u8]) -> (Kind, usize) {
    if rest.starts_with(b"#sum+") {
        return (Kind::Aggregate(AggregateFunction::SumPlus), "#sum+".len());
    }
    let length = 1 + run_length(&rest[1..], |byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let known = KEYWORDS.iter().find(|(text, _)| text.as_bytes() == &rest[..length]);
    (known.map_or(Kind::Invalid(Flaw::Keyword), |&(_, kind)| kind), length)
}

fn theory_operator(rest: &[u8]) -> (Kind, usize) {
    let length = run_length(rest, is_operator_byte);
    let kind = match &rest[..length] {
        b"." => Kind::Dot,
        b":" => Kind::Colon,
        b";" => Kind::Semicolon,
        b":-" => Kind::If,
        _ => Kind::TheoryOperator,
    };
    (kind, length)
}

fn sign(rest: &[u8]) -> Option<(Kind, usize)> {
    let double = match rest {
        [b':', b'-', ..] => Kind::If,
        [b':', b'~', ..] => Kind::WeakIf,
        [b'.', b'.', ..] => Kind::DotDot,
        [b'*', b'*', ..] => Kind::StarStar,
        [b'=', b'=', ..] => Kind::Relation(Relation::Equal),
        [b'!', b'=', ..] | [b'<', b'>', ..] => Kind::Relation(Relation::NotEqual),
        [b'<', b'=', ..] => Kind::Relation(Relation::LessOrEqual),
        [b'>', b'=', ..] => Kind::Relation(Relation::GreaterOrEqual),
        _ => return Some((single_sign(*rest.first()?)?, 1)),
    };
    Some((double, 2))
}

fn single_sign(byte: u8) -> Option<Kind> {
    Some(match byte {
        b'.' => Kind::Dot,
        b',' => Kind::Comma,
        b';' => Kind::Semicolon,
        b':' => Kind::Colon,
        b'|' => Kind::Bar,
        b'@' => Kind::At,
        b'+' => Kind::Plus,
        b'-' => Kind::Minus,
        b'*' => Kind::Star,
        b'/' => Kind::Slash,
        b'\\' => Kind::Backslash,
        b'&' => Kind::Ampersand,
        b'?' => Kind::Question,
        b'^' => Kind::Caret,
        b'~' => Kind::Tilde,
        b'=' => Kind::Relation(Relation::Equal),
        b'<' => Kind::Relation(Relation::Less),
        b'>' => Kind::Relation(Relation::Greater),
        b'(' => Kind::Open(Bracket::Round),
        b'[' => Kind::Open(Bracket::Square),
        b'{' => Kind::Open(Bracket::Curly),
        b')' => Kind::Close(Bracket::Round),
        b']' => Kind::Close(Bracket::Square),
        b'}' => Kind::Close(Bracket::Curly),
        _ => return None,
    })
}

/// The integer with this sign and magnitude, if it fits 64 bits.
#[inline]
pub(super) fn signed(magnitude: u64, negative: bool) -> Option<i64> {
    if negative { 0i64.checked_sub_unsigned(magnitude) } else { i64::try_from(magnitude).ok() }
}
