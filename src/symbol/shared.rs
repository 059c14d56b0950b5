//! A table of symbols that is lent to other threads during a step, and written to between steps.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::Symbols;

pub(crate) struct SharedSymbols(Arc<Symbols>);

impl SharedSymbols {
    pub fn new() -> SharedSymbols {
        SharedSymbols(Arc::new(Symbols::new()))
    }

    /// A write copies the whole table unless all loans have ended.
    pub fn lend(&self) -> Arc<Symbols> {
        Arc::clone(&self.0)
    }
}

/// A copy has a table of its own, so that the terms of one instance do not burden the next.
impl Clone for SharedSymbols {
    fn clone(&self) -> SharedSymbols {
        SharedSymbols(Arc::new(Symbols::clone(&self.0)))
    }
}

impl Deref for SharedSymbols {
    type Target = Symbols;

    fn deref(&self) -> &Symbols {
        &self.0
    }
}

impl DerefMut for SharedSymbols {
    fn deref_mut(&mut self) -> &mut Symbols {
        Arc::make_mut(&mut self.0)
    }
}
