//! From the bytes that an editor saved to UTF-8 text whose lines end in `\n`.

use std::ops::Range;
use std::sync::Arc;

use memchr::memchr;

use super::token::Kind;
use super::{lexer, trivia};

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
const CTRL_Z: u8 = 0x1A;
/// Never valid in UTF-8. It marks damage while another encoding is converted.
const INVALID_BYTE: u8 = 0xFF;

/// A decoded source. Damage is harmless in comments, so it is noted and not refused.
pub(super) struct Text {
    pub content: Arc<String>,
    pub encoding: &'static str,
    /// The offset of each U+FFFD that stands for bytes which could not be decoded.
    damage: Vec<usize>,
}

impl Text {
    /// What [`Text::decode`] allocates at most.
    pub fn bytes_for_decoding(bytes: &[u8]) -> usize {
        // A damaged byte becomes three, and its offset is noted. Both lists double as they grow.
        const BYTES_PER_DAMAGE: usize = 2 * (3 + size_of::<usize>());
        if WideEncoding::detect(bytes).is_none() && str::from_utf8(bytes).is_ok() {
            return 0;
        }
        3 * bytes.len() + BYTES_PER_DAMAGE * bytes.iter().filter(|byte| !byte.is_ascii()).count()
    }

    /// Clean UTF-8 keeps its allocation.
    pub fn decode(bytes: Vec<u8>) -> Text {
        let (mut bytes, encoding) = match WideEncoding::detect(&bytes) {
            Some(wide) => (wide.to_utf8(&bytes), wide.name()),
            None => (bytes, "UTF-8"),
        };
        if bytes.starts_with(BYTE_ORDER_MARK) {
            bytes.drain(..BYTE_ORDER_MARK.len());
        }
        let trimmed = bytes.trim_ascii_end();
        if trimmed.ends_with(&[CTRL_Z]) {
            bytes.truncate(trimmed.iter().rposition(|&byte| byte != CTRL_Z).map_or(0, |last| last + 1));
        }
        normalise_line_ends(&mut bytes);
        let (content, damage) = match String::from_utf8(bytes) {
            Ok(content) => (content, Vec::new()),
            Err(error) => replace_invalid(error.as_bytes()),
        };
        Text { content: Arc::new(content), encoding, damage }
    }

    /// The first place in `range` whose bytes could not be decoded.
    #[inline]
    pub fn damage_in(&self, range: Range<usize>) -> Option<usize> {
        let next = self.damage.partition_point(|&at| at < range.start);
        self.damage.get(next).copied().filter(|&at| at < range.end)
    }
}

fn normalise_line_ends(bytes: &mut Vec<u8>) {
    let (mut read, mut written, mut lone_returns) = (0, 0, Vec::new());
    while let Some(length) = memchr(b'\r', &bytes[read..]) {
        bytes.copy_within(read..read + length, written);
        (read, written) = (read + length + 1, written + length);
        if bytes.get(read) != Some(&b'\n') {
            bytes[written] = b'\n';
            lone_returns.push(written);
            written += 1;
        }
    }
    bytes.drain(written..read);
    if !lone_returns.is_empty() {
        restore_in_strings(bytes, &lone_returns);
    }
}

/// As in clingo, a string may hold a carriage return. `returns` are the offsets of those that have become `\n`.
fn restore_in_strings(bytes: &mut [u8], returns: &[usize]) {
    let mut at = trivia::skip(bytes, 0).end;
    while let Some(&byte) = bytes.get(at) {
        let (start, mut kind) = (at, Kind::End);
        while byte == b'"' && kind != Kind::String && (at == start || returns.binary_search(&at).is_ok()) {
            let length;
            (kind, length) = lexer::string(&bytes[at..]);
            at += length;
        }
        if kind == Kind::String {
            let later = &returns[returns.partition_point(|&offset| offset < start)..];
            later.iter().take_while(|&&offset| offset < at).for_each(|&offset| bytes[offset] = b'\r');
        }
        at = trivia::skip(bytes, at.max(start + 1)).end;
    }
}

fn replace_invalid(bytes: &[u8]) -> (String, Vec<usize>) {
    let (mut content, mut damage) = (String::with_capacity(bytes.len()), Vec::new());
    for chunk in bytes.utf8_chunks() {
        content.push_str(chunk.valid());
        if !chunk.invalid().is_empty() {
            damage.push(content.len());
            content.push(char::REPLACEMENT_CHARACTER);
        }
    }
    (content, damage)
}

/// UTF-16 or UTF-32.
#[derive(Clone, Copy)]
struct WideEncoding {
    unit_bytes: usize,
    big_endian: bool,
}

impl WideEncoding {
    /// Without a byte-order mark, the zero bytes of the first character tell: a program starts in ASCII.
    fn detect(bytes: &[u8]) -> Option<WideEncoding> {
        let (unit_bytes, big_endian) = match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => (4, true),
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => (2, false),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => (2, true),
            _ => return None,
        };
        Some(WideEncoding { unit_bytes, big_endian })
    }

    fn name(self) -> &'static str {
        if self.unit_bytes == 2 { "UTF-16" } else { "UTF-32" }
    }

    fn unit(self, bytes: &[u8]) -> u32 {
        let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
    }

    fn to_utf8(self, bytes: &[u8]) -> Vec<u8> {
        let mut utf8 = Vec::with_capacity(bytes.len() / self.unit_bytes);
        let mut push = |character: Option<char>| match character {
            Some(character) => utf8.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            None => utf8.push(INVALID_BYTE),
        };
        let units = bytes.chunks_exact(self.unit_bytes).map(|unit| self.unit(unit));
        if self.unit_bytes == 2 {
            char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).for_each(&mut push);
        } else {
            units.map(char::from_u32).for_each(&mut push);
        }
        if !bytes.len().is_multiple_of(self.unit_bytes) {
            push(None);
        }
        utf8
    }
}
