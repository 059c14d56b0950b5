//! White space and comments.

use memchr::{memchr, memchr2};

use super::pragmas::PragmaComment;

/// What lies between two tokens.
pub(super) struct Gap {
    /// The next token starts here. So does a block comment that never ends.
    pub end: usize,
    /// Whether one of its comments is a pragma, or was meant as one.
    pub has_pragma: bool,
}

#[inline]
pub(super) fn skip(bytes: &[u8], at: usize) -> Gap {
    let (mut end, mut has_pragma) = (skip_blanks(bytes, at), false);
    if matches!(bytes.get(end), Some(b'%' | b'#')) {
        end = skip_comments(bytes, end, |_| has_pragma = true);
    }
    Gap { end, has_pragma }
}

/// Returns where the gap ends, and visits its pragmas.
pub(super) fn skip_comments(bytes: &[u8], mut at: usize, mut visit: impl FnMut(PragmaComment)) -> usize {
    loop {
        at = skip_blanks(bytes, at);
        match &bytes[at..] {
            [b'%', b'*', ..] => match block_comment_end(bytes, at) {
                Some(end) => at = end,
                None => break,
            },
            [b'%', ..] | [b'#', b'!', ..] => {
                let end = line_end(bytes, at);
                PragmaComment::read(bytes, at..end).into_iter().for_each(&mut visit);
                at = end;
            }
            _ => break,
        }
    }
    at
}

#[inline]
pub(super) fn skip_blanks(bytes: &[u8], mut at: usize) -> usize {
    while matches!(bytes.get(at), Some(b' ' | b'\n' | b'\t')) {
        at += 1;
    }
    at
}

fn line_end(bytes: &[u8], at: usize) -> usize {
    memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |length| at + length)
}

/// Block comments nest, and a line comment inside one hides the rest of its line.
fn block_comment_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    let mut depth = 0usize;
    loop {
        at += memchr2(b'%', b'*', &bytes[at..])?;
        match &bytes[at..] {
            [b'%', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'%', ..] if depth == 1 => return Some(at + 2),
            [b'*', b'%', ..] => (depth, at) = (depth - 1, at + 2),
            [b'%', ..] => at = line_end(bytes, at),
            _ => at += 1,
        }
    }
}
