//! Prints many atoms in a row, copying the text of compound terms that it has just printed.
//! Derived terms share their subterms, so their text can be far longer than their structure.

use std::ops::Range;

use super::print::Memory;
use super::{Signature, Symbol, Symbols, mix};

const SLOTS: usize = 512;
/// Old text is forgotten once there is this much.
const MAX_TEXT_BYTES: usize = 1 << 16;

pub(crate) struct Printer<'a> {
    symbols: &'a Symbols,
    text: Vec<u8>,
    recent: Recent,
}

/// Direct-mapped: a new term takes the slot of an old one. Empty until the first compound term.
#[derive(Default)]
struct Recent(Vec<(Symbol, Range<usize>)>);

impl Memory for Recent {
    #[inline]
    fn recall(&self, term: Symbol) -> Option<Range<usize>> {
        let (known, text) = self.0.get(mix(term.bits().into()) as usize % SLOTS)?;
        (*known == term).then(|| text.clone())
    }

    fn remember(&mut self, term: Symbol, text: Range<usize>) {
        self.0.resize(SLOTS, (Symbol::ABSENT, 0..0));
        self.0[mix(term.bits().into()) as usize % SLOTS] = (term, text);
    }
}

impl<'a> Printer<'a> {
    pub fn new(symbols: &'a Symbols) -> Printer<'a> {
        Printer { symbols, text: Vec::new(), recent: Recent::default() }
    }

    pub fn term(&mut self, term: Symbol) -> &[u8] {
        let start = self.start();
        self.symbols.write_with(term, &mut self.recent, &mut self.text);
        &self.text[start..]
    }

    #[inline]
    pub fn atom(&mut self, signature: Signature, arguments: &[Symbol]) -> &[u8] {
        let start = self.start();
        self.symbols.write_function_with(signature, arguments, &mut self.recent, &mut self.text);
        &self.text[start..]
    }

    #[inline]
    fn start(&mut self) -> usize {
        if self.text.len() > MAX_TEXT_BYTES || self.recent.0.is_empty() {
            self.text.clear();
            self.recent.0.clear();
        }
        self.text.len()
    }
}
