//! clingo's ground terms.

use std::borrow::Cow;
use std::ffi::CStr;
use std::ptr;

use super::{Clingo, Text, slice, with_text};
use crate::solve::Result;

/// One of clingo's ground terms. They last as long as the process.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Symbol(u64);

impl Symbol {
    /// # Safety
    ///
    /// `bits` must be a `clingo_symbol_t` of the library that it is used with.
    pub unsafe fn from_bits(bits: u64) -> Symbol {
        Symbol(bits)
    }

    /// Its `clingo_symbol_t`.
    pub fn bits(self) -> u64 {
        self.0
    }
}

pub(in crate::solve) enum SymbolView {
    Infimum,
    Number(i32),
    String(Cow<'static, str>),
    Function { name: Cow<'static, str>, arguments: &'static [Symbol], negative: bool },
    Supremum,
}

impl Clingo {
    #[inline]
    pub(in crate::solve) fn number(self, number: i32) -> Symbol {
        let mut symbol = Symbol::default();
        ask!(self, symbol_create_number(number, &mut symbol));
        symbol
    }

    pub(in crate::solve) fn infimum(self) -> Symbol {
        let mut symbol = Symbol::default();
        ask!(self, symbol_create_infimum(&mut symbol));
        symbol
    }

    pub(in crate::solve) fn supremum(self) -> Symbol {
        let mut symbol = Symbol::default();
        ask!(self, symbol_create_supremum(&mut symbol));
        symbol
    }

    pub(in crate::solve) fn string(self, content: &str) -> Result<Symbol> {
        with_text(content, |content| get!(self, symbol_create_string(content)))
    }

    pub(in crate::solve) fn function(
        self,
        name: &str,
        arguments: &[Symbol],
        negative: bool,
    ) -> Result<Symbol> {
        with_text(name, |name| {
            get!(self, symbol_create_function(name, arguments.as_ptr(), arguments.len(), !negative))
        })
    }

    /// Whether the terms have no more than this many nodes together.
    pub(in crate::solve) fn have_at_most(self, mut nodes: usize, terms: &[Symbol]) -> Result<bool> {
        let mut lists = vec![terms];
        while let Some(list) = lists.pop() {
            let Some(left) = nodes.checked_sub(list.len()) else { return Ok(false) };
            nodes = left;
            for &term in list {
                if let SymbolView::Function { arguments, .. } = self.view(term)? {
                    lists.push(arguments);
                }
            }
        }
        Ok(true)
    }

    pub(in crate::solve) fn view(self, symbol: Symbol) -> Result<SymbolView> {
        // SAFETY: a symbol's texts are C strings that are never freed.
        let content = |text: Text| unsafe { CStr::from_ptr(text) }.to_string_lossy();
        Ok(match ask!(self, symbol_type(symbol)) {
            0 => SymbolView::Infimum,
            1 => SymbolView::Number(get!(self, symbol_number(symbol))?),
            4 => SymbolView::String(content(get!(self, symbol_string(symbol))?)),
            5 => {
                let mut start = ptr::null();
                let size = get!(self, symbol_arguments(symbol, &mut start))?;
                // SAFETY: a symbol's arguments are never freed.
                let arguments = unsafe { slice(start, size) };
                let name = content(get!(self, symbol_name(symbol))?);
                SymbolView::Function { name, arguments, negative: get!(self, symbol_is_negative(symbol))? }
            }
            _ => SymbolView::Supremum,
        })
    }
}
