//! Ground terms as text, the way the parser reads them.

use std::ops::Range;

use smallvec::SmallVec;

use super::table::Arguments;
use super::{Name, Signature, Symbol, Symbols, View};

/// Knows where in the output some compound terms already stand.
pub(super) trait Memory {
    fn recall(&self, _term: Symbol) -> Option<Range<usize>> {
        None
    }

    fn remember(&mut self, _term: Symbol, _text: Range<usize>) {}

    /// Whether writing ends, in the middle of a term, once the output has this length.
    fn is_enough(&self, _length: usize) -> bool {
        false
    }
}

impl Memory for () {}

/// Wants only so many bytes: the text of a term that shares its parts can be exponentially long.
struct Prefix(usize);

impl Memory for Prefix {
    fn is_enough(&self, length: usize) -> bool {
        length > self.0
    }
}

/// A function term whose opening has been written.
struct Open<'a> {
    term: Symbol,
    start: usize,
    signature: Signature,
    arguments: Arguments<'a>,
    written: u32,
}

impl Symbols {
    pub fn write(&self, symbol: Symbol, out: &mut Vec<u8>) {
        self.write_with(symbol, &mut (), out);
    }

    #[inline(always)]
    pub(super) fn write_with(&self, symbol: Symbol, memory: &mut impl Memory, out: &mut Vec<u8>) {
        match symbol.as_small() {
            Some(number) => {
                itoa::Buffer::new().format(number as i32).bytes().for_each(|digit| out.push(digit))
            }
            None => self.write_stored(symbol, memory, out),
        }
    }

    /// Writes an atom or function term that was never interned as a whole.
    pub fn write_function(&self, signature: Signature, arguments: &[Symbol], out: &mut Vec<u8>) {
        self.write_function_with(signature, arguments, &mut (), out);
    }

    #[inline(always)]
    pub(super) fn write_function_with(
        &self,
        signature: Signature,
        arguments: &[Symbol],
        memory: &mut impl Memory,
        out: &mut Vec<u8>,
    ) {
        if self.write_opening(signature, out) {
            for (index, &argument) in arguments.iter().enumerate() {
                if index > 0 {
                    out.push(b',');
                }
                self.write_with(argument, memory, out);
            }
            write_closing(signature, out);
        }
    }

    pub fn show(&self, symbol: Symbol) -> String {
        let mut text = Vec::new();
        self.write(symbol, &mut text);
        String::from_utf8(text).expect("names are UTF-8")
    }

    /// For messages: long terms are cut, and negative ones are bracketed to stand next to an operator.
    pub fn show_briefly(&self, symbol: Symbol) -> String {
        const MAX_CHARACTERS: usize = 60;
        let mut text = Vec::new();
        self.write_with(symbol, &mut Prefix(MAX_CHARACTERS * char::MAX.len_utf8()), &mut text);
        let text = String::from_utf8(text).expect("names are UTF-8");
        match text.char_indices().nth(MAX_CHARACTERS) {
            Some((cut, _)) => format!("{}...", &text[..cut]),
            None if text.starts_with('-') => format!("({text})"),
            None => text,
        }
    }

    pub fn show_signature(&self, signature: Signature) -> String {
        let sign = if signature.negative { "-" } else { "" };
        format!("{sign}{}/{}", self.text(signature.name), signature.arity)
    }

    /// Keeps its own stack, since derived terms can be of any depth.
    fn write_stored(&self, mut symbol: Symbol, memory: &mut impl Memory, out: &mut Vec<u8>) {
        let mut stack: SmallVec<[Open<'_>; 4]> = SmallVec::new();
        while !memory.is_enough(out.len()) {
            match self.view(symbol) {
                View::Infimum => out.extend_from_slice(b"#inf"),
                View::Supremum => out.extend_from_slice(b"#sup"),
                View::Number(number) => out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
                View::String(text) => write_quoted(self.text(text), out),
                View::Function(signature, arguments) => {
                    let start = out.len();
                    if let Some(text) = memory.recall(symbol) {
                        out.extend_from_within(text);
                    } else if self.write_opening(signature, out) {
                        stack.push(Open { term: symbol, start, signature, arguments, written: 0 });
                    }
                }
            }
            symbol = loop {
                let Some(open) = stack.last_mut() else { return };
                if open.written < open.signature.arity {
                    if open.written > 0 {
                        out.push(b',');
                    }
                    open.written += 1;
                    break open.arguments.get(open.written as usize - 1);
                }
                write_closing(open.signature, out);
                memory.remember(open.term, open.start..out.len());
                stack.pop();
            };
        }
    }

    /// Writes the sign and name, and tells whether a parenthesis was opened.
    #[inline]
    fn write_opening(&self, signature: Signature, out: &mut Vec<u8>) -> bool {
        if signature.negative {
            out.push(b'-');
        }
        out.extend_from_slice(self.text(signature.name).as_bytes());
        let opens = signature.arity > 0 || signature.name == Name::EMPTY;
        if opens {
            out.push(b'(');
        }
        opens
    }
}

#[inline]
fn write_closing(signature: Signature, out: &mut Vec<u8>) {
    if signature == Signature::tuple(1) || signature == Signature::tuple(1).negated() {
        out.push(b',');
    }
    out.push(b')');
}

fn write_quoted(text: &str, out: &mut Vec<u8>) {
    out.push(b'"');
    for &byte in text.as_bytes() {
        match byte {
            b'"' | b'\\' => out.extend_from_slice(&[b'\\', byte]),
            b'\n' => out.extend_from_slice(b"\\n"),
            _ => out.push(byte),
        }
    }
    out.push(b'"');
}
