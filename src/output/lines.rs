//! The buffer of the formats that are written statement by statement.

use std::io::{self, Write};

use crate::symbol::Term;

const CHUNK_BYTES: usize = 1 << 16;
/// A statement's closing character and line end.
const HELD_BACK_BYTES: usize = 2;

/// Anything that can be part of a line. A tuple stands for its parts in a row.
pub(super) trait Part {
    fn append_to(self, line: &mut Vec<u8>);
}

impl Part for &[u8] {
    fn append_to(self, line: &mut Vec<u8>) {
        line.extend_from_slice(self);
    }
}

impl Part for &str {
    fn append_to(self, line: &mut Vec<u8>) {
        self.as_bytes().append_to(line);
    }
}

impl Part for Term<'_> {
    fn append_to(self, line: &mut Vec<u8>) {
        self.write(line);
    }
}

impl<P: Part> Part for Option<P> {
    fn append_to(self, line: &mut Vec<u8>) {
        self.into_iter().for_each(|part| part.append_to(line));
    }
}

/// Items with a separator between them.
pub(super) struct Joined<I>(pub I, pub &'static str);

impl<I: IntoIterator<Item: Part>> Part for Joined<I> {
    fn append_to(self, line: &mut Vec<u8>) {
        for (index, item) in self.0.into_iter().enumerate() {
            ((index > 0).then_some(self.1), item).append_to(line);
        }
    }
}

macro_rules! integer_parts {
    ($($integer:ty),*) => {$(
        impl Part for $integer {
            fn append_to(self, line: &mut Vec<u8>) {
                itoa::Buffer::new().format(self).append_to(line);
            }
        }
    )*};
}
integer_parts!(i32, i64, u32, usize);

macro_rules! tuple_parts {
    ($last:ident) => {};
    ($first:ident $($rest:ident)+) => {
        impl<$first: Part, $($rest: Part),+> Part for ($first, $($rest),+) {
            #[allow(non_snake_case)]
            fn append_to(self, line: &mut Vec<u8>) {
                let ($first, $($rest),+) = self;
                $first.append_to(line);
                $($rest.append_to(line);)+
            }
        }
        tuple_parts!($($rest)+);
    };
}
tuple_parts!(A B C D E F G H I);

pub(super) fn to_bytes(part: impl Part) -> Vec<u8> {
    let mut bytes = Vec::new();
    part.append_to(&mut bytes);
    bytes
}

/// Until it is finished, what it has written ends inside a statement. So a process that is killed
/// between two writes leaves a syntax error, even in a format that has no terminator.
pub(super) struct Lines<'a> {
    out: &'a mut dyn Write,
    buffer: Vec<u8>,
}

impl<'a> Lines<'a> {
    pub fn new(out: &'a mut dyn Write) -> Lines<'a> {
        Lines { out, buffer: Vec::new() }
    }

    pub fn write(&mut self, line: impl Part) -> io::Result<()> {
        (line, "\n").append_to(&mut self.buffer);
        if self.buffer.len() >= CHUNK_BYTES { self.write_all_but(HELD_BACK_BYTES) } else { Ok(()) }
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.write_all_but(0)
    }

    /// Gives up the writer, after what was grounded before a failure: it helps to find the cause.
    pub fn drain(&mut self) -> &mut dyn Write {
        _ = self.out.write_all(&std::mem::take(&mut self.buffer));
        self.out
    }

    fn write_all_but(&mut self, kept: usize) -> io::Result<()> {
        let end = self.buffer.len() - kept;
        let result = self.out.write_all(&self.buffer[..end]);
        self.buffer.drain(..end);
        // A writer that buffers by lines would otherwise stop at the end of a statement.
        result.and_then(|()| self.out.flush())
    }
}
