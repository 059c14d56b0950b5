//! Names the parts of a row that an index or a statistic is about.

use crate::symbol::{Signature, Symbol, Symbols};

/// A column, or a place inside the function term that the column holds.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Path {
    pub column: u32,
    descents: Vec<(Signature, u32)>,
}

impl Path {
    pub fn column(column: usize) -> Path {
        Path { column: column as u32, descents: Vec::new() }
    }

    pub fn argument(&self, signature: Signature, position: usize) -> Path {
        let descents = self.descents.iter().copied().chain([(signature, position as u32)]).collect();
        Path { column: self.column, descents }
    }

    pub fn is_column(&self) -> bool {
        self.descents.is_empty()
    }

    /// `None` if the row has another shape.
    #[inline(always)]
    pub fn get(&self, row: &[Symbol], symbols: &Symbols) -> Option<Symbol> {
        self.descents.iter().try_fold(row[self.column as usize], |term, &(signature, position)| {
            Some(symbols.unpack(term, signature)?.get(position as usize))
        })
    }
}

/// Groups the rows that have all these paths by their values at `keys`.
#[derive(Clone, Default, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Selector {
    pub keys: Vec<Path>,
    pub required: Vec<Path>,
}

impl Selector {
    /// Puts the row's values into `key`, unless the row has another shape.
    #[inline]
    pub(super) fn read_key(&self, row: &[Symbol], symbols: &Symbols, key: &mut Vec<Symbol>) -> bool {
        key.clear();
        self.required.iter().all(|path| path.get(row, symbols).is_some())
            && self.keys.iter().all(|path| path.get(row, symbols).map(|value| key.push(value)).is_some())
    }
}
