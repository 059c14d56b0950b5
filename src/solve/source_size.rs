//! Estimates the memory that a source needs. Reading and analysing it cannot be stopped halfway.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// For the text, and for plain facts, which go straight to tables.
const BYTES_PER_BYTE: usize = 6;
/// For the tree of any other statement, and again for its analysis. Nearly each has one of the [`MARKS`].
const BYTES_PER_MARK: usize = 1024;
/// For each variable, and for each further literal or argument in such a statement.
const BYTES_PER_NODE: usize = 256;
const MARKS: &[u8] = b":{#|;+*/\\";

#[derive(Clone, Copy, Default)]
pub(super) struct SourceSize {
    text: usize,
    /// What the rules take as trees. Their analysis takes a multiple.
    pub rules: usize,
    /// Where the scan stands.
    previous: u8,
    is_in_string: bool,
    is_in_comment: bool,
    is_in_rule: bool,
}

impl SourceSize {
    pub fn of_text(text: &[u8]) -> SourceSize {
        let mut size = SourceSize::default();
        size.scan(text);
        size
    }

    fn scan(&mut self, text: &[u8]) {
        self.text += text.len();
        for &byte in text {
            let previous = std::mem::replace(&mut self.previous, byte);
            let is_quote = byte == b'"' && previous != b'\\' && !self.is_in_comment;
            self.is_in_string = byte != b'\n' && self.is_in_string != is_quote;
            self.is_in_comment = byte != b'\n' && (self.is_in_comment || byte == b'%' && !self.is_in_string);
            if self.is_in_string || self.is_in_comment {
                continue;
            }
            let is_mark = MARKS.contains(&byte) || byte == b'.' && previous == b'.';
            self.is_in_rule = is_mark || self.is_in_rule && byte != b'.';
            self.rules += match byte {
                b'A'..=b'Z' if !previous.is_ascii_alphanumeric() => BYTES_PER_NODE,
                b',' if self.is_in_rule => BYTES_PER_NODE,
                _ => BYTES_PER_MARK * usize::from(is_mark),
            };
        }
    }

    /// Nothing for what is no plain file: looking into a pipe would use it up.
    pub fn of_file(path: &Path) -> SourceSize {
        let (mut size, mut block) = (SourceSize::default(), [0; 1 << 13]);
        let Some(mut file) = path.is_file().then(|| File::open(path).ok()).flatten() else { return size };
        while let Ok(length @ 1..) = file.read(&mut block) {
            size.scan(&block[..length]);
        }
        size
    }

    pub fn reading_bytes(self) -> usize {
        self.text.saturating_mul(BYTES_PER_BYTE).saturating_add(self.rules)
    }
}
