//! White space and comments.

use memchr::{memchr, memchr2};

use super::ast::Pragma;

/// What lies between two tokens.
pub(super) struct Gap {
    /// The next token starts here. So does a block comment that never ends.
    pub end: usize,
    /// From the last `%@ method` comment.
    pub pragma: Option<Pragma>,
}

#[inline]
pub(super) fn skip(bytes: &[u8], at: usize) -> Gap {
    let end = skip_blanks(bytes, at);
    if matches!(bytes.get(end), Some(b'%' | b'#')) {
        skip_comments(bytes, end)
    } else {
        Gap { end, pragma: None }
    }
}

fn skip_comments(bytes: &[u8], mut at: usize) -> Gap {
    let mut pragma = None;
    loop {
        at = skip_blanks(bytes, at);
        match &bytes[at..] {
            [b'%', b'*', ..] => match block_comment_end(bytes, at) {
                Some(end) => at = end,
                None => break,
            },
            [b'%', ..] | [b'#', b'!', ..] => {
                let end = line_end(bytes, at);
                pragma = pragma_in(&bytes[at..end]).or(pragma);
                at = end;
            }
            _ => break,
        }
    }
    Gap { end: at, pragma }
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

fn pragma_in(comment: &[u8]) -> Option<Pragma> {
    match comment.strip_prefix(b"%@")?.trim_ascii_start().split(u8::is_ascii_whitespace).next()? {
        b"standard" => Some(Pragma::Standard),
        b"decompose" => Some(Pragma::Decompose),
        b"decouple" => Some(Pragma::Decouple),
        b"count" => Some(Pragma::Count),
        b"chain" => Some(Pragma::Chain),
        b"lazy" => Some(Pragma::Lazy),
        _ => None,
    }
}
