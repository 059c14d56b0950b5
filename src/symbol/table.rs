//! The table that interns compound terms and wide integers. All threads share it.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use hashbrown::HashTable;
use smallvec::SmallVec;

use super::arena::Arena;
use super::names::Names;
use super::{Name, Signature, Symbol, hash_symbols, mix};

const SHARDS: usize = 32;
/// The first word of a wide integer, where a compound has its name and sign.
const WIDE: u32 = u32::MAX;

/// A stored term is a header word, a length, and that many words.
pub(crate) struct Symbols {
    names: Names,
    arena: Arena,
    shards: Box<[Shard; SHARDS]>,
    has_wide_numbers: AtomicBool,
}

/// Aligned so that two locks never share a cache line.
#[derive(Default)]
#[repr(align(64))]
struct Shard(Mutex<HashTable<Slot>>);

impl Shard {
    fn lock(&self) -> MutexGuard<'_, HashTable<Slot>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Keeping the hash spares a cache miss per term when a shard grows.
#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    offset: u32,
}

/// One level of a symbol.
#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    Infimum,
    Number(i64),
    String(Name),
    /// Also constants, which have no arguments, and tuples.
    Function(Signature, Arguments<'a>),
    Supremum,
}

#[derive(Clone, Copy)]
pub(crate) struct Arguments<'a>(&'a [AtomicU32]);

impl<'a> Arguments<'a> {
    #[inline]
    pub fn get(self, index: usize) -> Symbol {
        Symbol(self.0[index].load(Relaxed))
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Symbol> + ExactSizeIterator + Clone + 'a {
        self.0.iter().map(|word| Symbol(word.load(Relaxed)))
    }
}

fn header(signature: Signature) -> u32 {
    signature.name.index() << 1 | u32::from(signature.negative)
}

fn halves(number: i64) -> [Symbol; 2] {
    [Symbol(number as u32), Symbol((number >> 32) as u32)]
}

fn from_halves(low: u32, high: u32) -> i64 {
    i64::from(high) << 32 | i64::from(low)
}

fn is_constant(signature: Signature) -> bool {
    signature.arity == 0 && !signature.negative
}

impl Symbols {
    pub fn new() -> Symbols {
        Symbols {
            names: Names::new(),
            arena: Arena::new(),
            shards: Box::default(),
            has_wide_numbers: false.into(),
        }
    }

    #[inline]
    pub fn name(&mut self, text: &str) -> Name {
        self.names.intern(text)
    }

    /// Like [`Symbols::name`], slower, and possible while grounding.
    pub fn name_shared(&self, text: &str) -> Name {
        self.names.intern_shared(text)
    }

    pub fn find_name(&self, text: &str) -> Option<Name> {
        self.names.find(text)
    }

    #[inline]
    pub fn text(&self, name: Name) -> &str {
        self.names.text(name)
    }

    #[inline]
    pub fn number(&self, number: i64) -> Symbol {
        Symbol::small(number).unwrap_or_else(|| self.wide_number(number))
    }

    #[cold]
    fn wide_number(&self, number: i64) -> Symbol {
        // Threads would fight over the cache line if each wrote to it.
        if !self.has_wide_numbers() {
            self.has_wide_numbers.store(true, Relaxed);
        }
        self.intern(WIDE, &halves(number))
    }

    /// Whether anything has made an integer that is not small.
    pub fn has_wide_numbers(&self) -> bool {
        self.has_wide_numbers.load(Relaxed)
    }

    /// The symbol of an integer that is not small, if anything has made it.
    pub fn find_wide_number(&self, number: i64) -> Option<Symbol> {
        self.find(WIDE, &halves(number))
    }

    #[inline]
    pub fn function(&self, signature: Signature, arguments: &[Symbol]) -> Symbol {
        debug_assert_eq!(signature.arity as usize, arguments.len());
        if is_constant(signature) {
            return Symbol::constant(signature.name);
        }
        self.intern(header(signature), arguments)
    }

    /// The function term if anything has built it, which spares storing terms that only probe.
    #[inline]
    pub fn find_function(&self, signature: Signature, arguments: &[Symbol]) -> Option<Symbol> {
        if is_constant(signature) {
            return Some(Symbol::constant(signature.name));
        }
        self.find(header(signature), arguments)
    }

    #[inline]
    fn find(&self, header: u32, words: &[Symbol]) -> Option<Symbol> {
        let (shard, hash) = self.shard(header, words);
        let is_same = |slot: &Slot| slot.hash == hash && self.holds(slot.offset, header, words);
        shard.lock().find(mix(hash.into()), is_same).map(|slot| Symbol::stored(slot.offset))
    }

    #[inline]
    fn shard(&self, header: u32, words: &[Symbol]) -> (&Shard, u32) {
        let hash = hash_symbols(header.into(), words.iter().copied());
        (&self.shards[(hash >> 32) as usize % SHARDS], hash as u32)
    }

    fn intern(&self, header: u32, words: &[Symbol]) -> Symbol {
        let (shard, hash) = self.shard(header, words);
        let mut slots = shard.lock();
        let is_same = |slot: &Slot| slot.hash == hash && self.holds(slot.offset, header, words);
        if let Some(slot) = slots.find(mix(hash.into()), is_same) {
            return Symbol::stored(slot.offset);
        }
        let stored = [header, words.len() as u32].into_iter().chain(words.iter().map(|word| word.0));
        // A full table is reported through `is_full`, before any result is complete.
        let Some(offset) = self.arena.push(words.len() + 2, stored) else { return Symbol::SUPREMUM };
        slots.insert_unique(mix(hash.into()), Slot { hash, offset }, |slot| mix(slot.hash.into()));
        Symbol::stored(offset)
    }

    #[inline(always)]
    fn stored(&self, offset: u32) -> (u32, Arguments<'_>) {
        let words = self.arena.words_from(offset);
        (words[0].load(Relaxed), Arguments(&words[2..2 + words[1].load(Relaxed) as usize]))
    }

    #[inline]
    fn holds(&self, offset: u32, header: u32, words: &[Symbol]) -> bool {
        let (stored_header, stored) = self.stored(offset);
        stored_header == header && stored.iter().eq(words.iter().copied())
    }

    #[inline(always)]
    pub fn view(&self, symbol: Symbol) -> View<'_> {
        if let Some(number) = symbol.as_small() {
            return View::Number(number);
        }
        let name = Name::from_index(symbol.0 >> 3);
        match symbol.offset() {
            None if symbol == Symbol::string(name) => View::String(name),
            None => View::Function(Signature::new(name, 0, false), Arguments(&[])),
            Some(_) if symbol == Symbol::INFIMUM => View::Infimum,
            Some(_) if symbol == Symbol::SUPREMUM => View::Supremum,
            Some(offset) => match self.stored(offset) {
                (WIDE, halves) => View::Number(from_halves(halves.get(0).0, halves.get(1).0)),
                (header, arguments) => {
                    let name = Name::from_index(header >> 1);
                    View::Function(Signature::new(name, arguments.0.len(), header & 1 == 1), arguments)
                }
            },
        }
    }

    #[inline]
    pub fn as_number(&self, symbol: Symbol) -> Option<i64> {
        symbol.as_small().or_else(|| self.as_wide_number(symbol))
    }

    #[inline]
    pub fn as_wide_number(&self, symbol: Symbol) -> Option<i64> {
        let [header, _, low, high] = self.arena.words_from(symbol.offset()?).first_chunk()?;
        let is_wide = header.load(Relaxed) == WIDE;
        is_wide.then(|| from_halves(low.load(Relaxed), high.load(Relaxed)))
    }

    /// The arguments of `symbol` if it has this signature.
    #[inline]
    pub fn unpack(&self, symbol: Symbol, signature: Signature) -> Option<Arguments<'_>> {
        if is_constant(signature) {
            return (symbol == Symbol::constant(signature.name)).then_some(Arguments(&[]));
        }
        let (stored_header, arguments) = self.stored(symbol.offset()?);
        (stored_header == header(signature) && arguments.0.len() == signature.arity as usize)
            .then_some(arguments)
    }

    /// `f(x)` for `-f(x)` and the other way round; `None` for anything but functions and tuples.
    pub fn flip_sign(&self, symbol: Symbol) -> Option<Symbol> {
        let View::Function(signature, arguments) = self.view(symbol) else { return None };
        Some(self.function(signature.negated(), &arguments.iter().collect::<SmallVec<[_; 8]>>()))
    }

    /// Whether a term was lost because 32-bit symbols cannot tell any more apart.
    pub fn is_full(&self) -> bool {
        self.arena.is_full() || self.names.is_full()
    }

    /// Roughly the memory that the terms take, with their hash slots.
    pub fn bytes(&self) -> usize {
        self.arena.bytes() * 2
    }
}

impl Clone for Symbols {
    fn clone(&self) -> Symbols {
        let shards = std::array::from_fn(|index| Shard(Mutex::new(self.shards[index].lock().clone())));
        let has_wide_numbers = self.has_wide_numbers().into();
        Symbols {
            names: self.names.clone(),
            arena: self.arena.clone(),
            shards: Box::new(shards),
            has_wide_numbers,
        }
    }
}
