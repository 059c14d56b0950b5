//! The fast path for ground facts such as `p(a,f(1)).` and `e(1,2;2,3).`: from bytes to table rows,
//! with no tokens and no tree.
//!
//! It accepts only what the parser would read the same way, and reports nothing. At anything else
//! it gives up, and the parser reads that statement from its start.

use std::ops::Range;

use super::decode::Text;
use super::permit::{BYTES_PER_CHECK, COPIES_OF_A_TOKEN, Permit};
use super::token::Kind;
use super::{Facts, lexer, trivia};
use crate::symbol::{Name, Signature, Symbol, Symbols};

/// A term whose `(` has been read. These replace the call stack, so depth costs only memory.
struct Open {
    name: Name,
    negative: bool,
    /// Where its arguments start in `FactReader::arguments`.
    first: usize,
}

pub(super) struct FactReader<'a> {
    text: &'a Text,
    content: &'a str,
    at: usize,
    permit: &'a Permit,
    /// Where it next asks whether to go on.
    next_check: usize,
    open: Vec<Open>,
    arguments: Vec<Symbol>,
    /// Where each argument list of a pool ends in `arguments`, but for the last.
    list_ends: Vec<usize>,
    unescaped: String,
    /// Facts come in runs of one predicate, so its name is rarely looked up.
    predicate: (&'a [u8], Name),
}

impl<'a> FactReader<'a> {
    pub fn new(text: &'a Text, permit: &'a Permit) -> FactReader<'a> {
        FactReader {
            text,
            content: &text.content,
            at: 0,
            permit,
            next_check: BYTES_PER_CHECK,
            open: Vec::new(),
            arguments: Vec::new(),
            list_ends: Vec::new(),
            unescaped: String::new(),
            predicate: (&[], Name::EMPTY),
        }
    }

    /// Reads the run of facts at `from`, which may be empty, and returns where it ends.
    pub fn read_run(&mut self, mut from: usize, symbols: &mut Symbols, facts: &mut Facts) -> usize {
        loop {
            let gap = trivia::skip(self.content.as_bytes(), from);
            if gap.has_pragma {
                return from;
            }
            self.at = gap.end;
            let Some((name, negative)) = self.fact(symbols) else { return from };
            let mut start = 0;
            for end in self.list_ends.iter().copied().chain([self.arguments.len()]) {
                facts.push(Signature::new(name, end - start, negative), &self.arguments[start..end]);
                start = end;
            }
            from = self.at;
        }
    }

    /// Reads a ground term that fills the range.
    pub fn read_term(&mut self, range: Range<usize>, symbols: &mut Symbols) -> Option<Symbol> {
        self.open.clear();
        self.arguments.clear();
        (self.content, self.at) = (&self.text.content[..range.end], range.start);
        loop {
            let leaf = self.descend(symbols)?;
            self.arguments.push(leaf);
            while !self.open.is_empty() {
                let comma = self.eat(b',');
                if !self.eat(b')') {
                    comma.then_some(())?;
                    break;
                }
                let open = self.open.pop()?;
                self.close(&open, comma, symbols)?;
            }
            if self.open.is_empty() {
                return self.arguments.pop().filter(|_| self.rest().is_empty());
            }
        }
    }

    /// Returns the name, and whether it has a minus.
    fn fact(&mut self, symbols: &mut Symbols) -> Option<(Name, bool)> {
        self.list_ends.clear();
        self.open.clear();
        self.arguments.clear();
        let negative = self.eat(b'-');
        let name = self.predicate_name(symbols)?;
        if self.eat(b'(') && !self.eat(b')') {
            self.argument_list(symbols)?;
        }
        let is_complete = self.eat(b'.') && !self.rest().starts_with(b".");
        is_complete.then_some((name, negative))
    }

    fn predicate_name(&mut self, symbols: &mut Symbols) -> Option<Name> {
        let text = self.name()?;
        if text.as_bytes() != self.predicate.0 {
            self.predicate = (text.as_bytes(), symbols.name(text));
        }
        Some(self.predicate.1)
    }

    /// Reads up to and including the `)` of the fact itself.
    fn argument_list(&mut self, symbols: &mut Symbols) -> Option<()> {
        loop {
            let leaf = self.descend(symbols)?;
            self.arguments.push(leaf);
            loop {
                let comma = self.eat(b',');
                if !self.eat(b')') {
                    if comma {
                        break;
                    }
                    if !self.open.is_empty() || !self.eat(b';') {
                        return None;
                    }
                    self.list_ends.push(self.arguments.len());
                    break;
                }
                let Some(open) = self.open.pop() else { return (!comma).then_some(()) };
                self.close(&open, comma, symbols)?;
            }
        }
    }

    /// Opens terms until it reaches one without arguments.
    #[inline]
    fn descend(&mut self, symbols: &mut Symbols) -> Option<Symbol> {
        loop {
            self.advance(0)?;
            let negative = self.eat(b'-');
            let name = match self.rest().first()? {
                b'0'..=b'9' => return Some(symbols.number(self.number(negative)?)),
                b'"' if !negative => return self.string(symbols),
                b'#' if !negative => return self.extreme(),
                b'(' => Name::EMPTY,
                _ => symbols.name(self.name()?),
            };
            if !self.eat(b'(') || self.eat(b')') {
                return Some(symbols.function(Signature::new(name, 0, negative), &[]));
            }
            self.open.push(Open { name, negative, first: self.arguments.len() });
        }
    }

    /// Replaces the arguments of `open` by the term that they form.
    fn close(&mut self, open: &Open, trailing_comma: bool, symbols: &Symbols) -> Option<()> {
        let arguments = &self.arguments[open.first..];
        let is_tuple = open.name == Name::EMPTY;
        if trailing_comma && !is_tuple {
            return None;
        }
        if is_tuple && arguments.len() == 1 && !trailing_comma {
            // Mere parentheses, before which a minus is arithmetic.
            return (!open.negative).then_some(());
        }
        let term = symbols.function(Signature::new(open.name, arguments.len(), open.negative), arguments);
        self.arguments.truncate(open.first);
        self.arguments.push(term);
        Some(())
    }

    #[inline]
    fn number(&mut self, negative: bool) -> Option<i64> {
        let rest = self.rest();
        let (mut magnitude, mut length) = (0u64, 0);
        while let Some(digit @ b'0'..=b'9') = rest.get(length) {
            magnitude = magnitude.checked_mul(10)?.checked_add(u64::from(digit - b'0'))?;
            length += 1;
        }
        if length > 1 && rest[0] == b'0' {
            return None;
        }
        self.at += length;
        lexer::signed(magnitude, negative)
    }

    /// A longer word leaves a rest that nothing accepts.
    fn extreme(&mut self) -> Option<Symbol> {
        let extremes = [(b"#inf", Symbol::INFIMUM), (b"#sup", Symbol::SUPREMUM)];
        let (word, value) = extremes.into_iter().find(|(word, _)| self.rest().starts_with(*word))?;
        self.at += word.len();
        Some(value)
    }

    fn string(&mut self, symbols: &mut Symbols) -> Option<Symbol> {
        let (Kind::String, length) = lexer::string(self.rest()) else { return None };
        let inside = self.at + 1..self.at + length - 1;
        if self.text.damage_in(inside.clone()).is_some() {
            return None;
        }
        self.advance(length)?;
        let text = lexer::unescape(&self.content[inside], &mut self.unescaped).ok()?;
        Some(Symbol::string(symbols.name(text)))
    }

    #[inline]
    fn name(&mut self) -> Option<&'a str> {
        let (Kind::Name, length) = lexer::word(self.rest()) else { return None };
        self.advance(length)?;
        Some(&self.content[self.at - length..self.at])
    }

    /// Moves past a token, unless reading is to stop.
    #[inline]
    fn advance(&mut self, length: usize) -> Option<()> {
        self.at += length;
        if self.at >= self.next_check {
            self.permit.allows(COPIES_OF_A_TOKEN * length).then_some(())?;
            self.next_check = self.at + BYTES_PER_CHECK;
        }
        Some(())
    }

    /// Skips blanks, and then `byte` if it is next.
    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        self.at = trivia::skip_blanks(self.content.as_bytes(), self.at);
        let found = self.content.as_bytes().get(self.at) == Some(&byte);
        self.at += usize::from(found);
        found
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.content.as_bytes()[self.at..]
    }
}
