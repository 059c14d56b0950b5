//! Interned text: names of predicates, functions and variables, and the content of strings.

use std::sync::{Mutex, PoisonError};

use hashbrown::HashMap;
use lasso::{Capacity, Key, Rodeo, Spur};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Name(u32);

impl Name {
    /// The name of tuples.
    pub const EMPTY: Name = Name(0);

    pub const fn index(self) -> u32 {
        self.0
    }

    pub const fn from_index(index: u32) -> Name {
        Name(index)
    }
}

/// Names from this index on were made while grounding.
const FIRST_LATE: u32 = 1 << 28;

/// Nearly all names come from the parser, which has exclusive access, so reading them takes no
/// lock. Only external functions add names later, from any thread.
pub(super) struct Names {
    parsed: Rodeo<Spur, foldhash::fast::FixedState>,
    late: boxcar::Vec<Box<str>>,
    late_by_text: Mutex<HashMap<String, Name>>,
}

impl Names {
    pub fn new() -> Names {
        let mut parsed = Rodeo::with_capacity_and_hasher(Capacity::default(), Default::default());
        parsed.get_or_intern_static("");
        Names { parsed, late: boxcar::Vec::new(), late_by_text: Mutex::default() }
    }

    #[inline]
    pub fn intern(&mut self, text: &str) -> Name {
        if !self.late.is_empty() {
            return self.intern_shared(text);
        }
        Name(self.parsed.get_or_intern(text).into_usize() as u32)
    }

    pub fn intern_shared(&self, text: &str) -> Name {
        if let Some(key) = self.parsed.get(text) {
            return Name(key.into_usize() as u32);
        }
        let mut late = self.late_by_text.lock().unwrap_or_else(PoisonError::into_inner);
        *late.entry_ref(text).or_insert_with(|| Name(FIRST_LATE + self.late.push(text.into()) as u32))
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        let parsed = self.parsed.get(text).map(|key| Name(key.into_usize() as u32));
        parsed.or_else(|| self.late_by_text.lock().unwrap_or_else(PoisonError::into_inner).get(text).copied())
    }

    #[inline]
    pub fn text(&self, name: Name) -> &str {
        match name.0.checked_sub(FIRST_LATE) {
            None => self.parsed.resolve(&Spur::try_from_usize(name.0 as usize).expect("below FIRST_LATE")),
            Some(late) => &self.late[late as usize],
        }
    }

    pub fn is_full(&self) -> bool {
        self.parsed.len().max(self.late.count()) >= FIRST_LATE as usize
    }
}

impl Clone for Names {
    fn clone(&self) -> Names {
        let late_by_text = self.late_by_text.lock().unwrap_or_else(PoisonError::into_inner).clone();
        Names { parsed: self.parsed.clone(), late: self.late.clone(), late_by_text: Mutex::new(late_by_text) }
    }
}
