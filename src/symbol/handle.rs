//! The 32 bits that stand for a ground term, and the signatures of functions.

use super::{Name, arena};

/// A ground term. The low bits tell its kind:
///
/// | Bits  | Meaning of the rest                              |
/// |-------|--------------------------------------------------|
/// | `0`   | a 31-bit integer                                 |
/// | `01`  | the arena offset of a compound or a wide integer |
/// | `011` | the name of a constant                           |
/// | `111` | the name that holds a string's text              |
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[repr(transparent)]
pub(crate) struct Symbol(pub(super) u32);

impl Symbol {
    pub const ZERO: Symbol = Symbol(0);
    pub const INFIMUM: Symbol = Symbol::stored(arena::INFIMUM_OFFSET);
    pub const SUPREMUM: Symbol = Symbol::stored(arena::SUPREMUM_OFFSET);
    /// Stands for a term that is in no table, and equals none.
    pub const ABSENT: Symbol = Symbol::stored(arena::ABSENT_OFFSET);

    pub const fn constant(name: Name) -> Symbol {
        Symbol(name.index() << 3 | 0b011)
    }

    pub const fn string(text: Name) -> Symbol {
        Symbol(text.index() << 3 | 0b111)
    }

    /// The integer, if it is small enough to need no table.
    #[inline]
    pub fn small(number: i64) -> Option<Symbol> {
        (-(1 << 30)..1 << 30).contains(&number).then_some(Symbol((number as u32) << 1))
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(i64::from(self.0 as i32 >> 1))
    }

    #[inline]
    pub const fn bits(self) -> u32 {
        self.0
    }

    #[inline]
    pub const fn from_bits(bits: u32) -> Symbol {
        Symbol(bits)
    }

    /// The names of two constants, or the texts of two strings.
    #[inline]
    pub(super) fn names_of_one_kind(left: Symbol, right: Symbol) -> Option<[Name; 2]> {
        let are_alike = left.0 & 0b11 == 0b11 && left.0 & 0b111 == right.0 & 0b111;
        are_alike.then(|| [left, right].map(|symbol| Name::from_index(symbol.0 >> 3)))
    }

    /// For a term in the arena, a number of its own. These are dense, and follow the order of creation.
    #[inline]
    pub fn place(self) -> Option<usize> {
        // Each term that `Symbols` stores takes at least two words.
        self.offset().filter(|&offset| offset > arena::ABSENT_OFFSET).map(|offset| offset as usize / 2)
    }

    pub(super) const fn stored(offset: u32) -> Symbol {
        Symbol(offset << 2 | 0b01)
    }

    #[inline]
    pub(super) fn offset(self) -> Option<u32> {
        (self.0 & 0b11 == 0b01).then_some(self.0 >> 2)
    }
}

/// The outermost shape of a function term or an atom: `-p/2`. Tuples have the empty name.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Signature {
    pub name: Name,
    pub arity: u32,
    pub negative: bool,
}

impl Signature {
    pub fn new(name: Name, arity: usize, negative: bool) -> Signature {
        Signature { name, arity: arity as u32, negative }
    }

    pub fn tuple(arity: usize) -> Signature {
        Signature::new(Name::EMPTY, arity, false)
    }

    pub fn negated(self) -> Signature {
        Signature { negative: !self.negative, ..self }
    }
}

/// A hash of a short run of symbols, strong enough in all bits for `hashbrown`.
#[inline]
pub(crate) fn hash_symbols(seed: u64, symbols: impl IntoIterator<Item = Symbol>) -> u64 {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    let fold = |state: u64, symbol: Symbol| (state.rotate_left(29) ^ u64::from(symbol.0)).wrapping_mul(ODD);
    mix(symbols.into_iter().fold(seed, fold))
}

#[inline]
pub(crate) fn mix(key: u64) -> u64 {
    let product = u128::from(key ^ 0x2545_F491_4F6C_DD1D) * 0xD6E8_FEB8_6659_FD93;
    (product >> 64) as u64 ^ product as u64
}
