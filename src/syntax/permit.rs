//! Lets a caller end the reading and lowering of a source: on an interruption, or before memory runs out.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::diagnostic::{Report, Span};

/// A reader asks once in this much text, whose trees take well under a megabyte.
pub(super) const BYTES_PER_CHECK: usize = 1 << 10;
/// A token is unescaped and interned, and the table of names may grow by it.
pub(super) const COPIES_OF_A_TOKEN: usize = 4;

type Judge = dyn Fn(usize) -> bool + Send + Sync + RefUnwindSafe + UnwindSafe;

/// The default allows everything. A refusal is for good.
#[derive(Clone, Default)]
pub(crate) struct Permit(Option<Arc<(Box<Judge>, AtomicBool)>>);

impl Permit {
    /// `judge` tells whether to go on, with work that is about to allocate this many bytes at once.
    #[cfg(any(test, feature = "solve"))]
    pub fn new(judge: impl Fn(usize) -> bool + Send + Sync + RefUnwindSafe + UnwindSafe + 'static) -> Permit {
        Permit(Some(Arc::new((Box::new(judge), false.into()))))
    }

    pub(super) fn is_needed(&self) -> bool {
        self.0.is_some()
    }

    pub fn allows(&self, bytes: usize) -> bool {
        let Some((judge, is_withdrawn)) = self.0.as_deref() else { return true };
        let allows = !is_withdrawn.load(Relaxed) && judge(bytes);
        is_withdrawn.store(!allows, Relaxed);
        allows
    }

    /// Tells the caller that the system has refused memory.
    pub(super) fn note_exhaustion(&self) {
        self.allows(usize::MAX);
    }

    #[inline]
    pub fn is_withdrawn(&self) -> bool {
        self.0.as_deref().is_some_and(|(_, is_withdrawn)| is_withdrawn.load(Relaxed))
    }

    /// Keeps a program that was cut short from being grounded.
    pub fn refusal() -> Report {
        Report::error(None::<Span>, "a source was only read in part")
    }
}
