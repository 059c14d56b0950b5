//! The operations whose results have not fitted 64 bits.
//!
//! A join computes as early as it can, and so for candidates that the rest of the body would reject. It
//! drops such a candidate and leaves a note here. Whoever runs the join decides if that is an error.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::diagnostic::{Report, Span};

#[derive(Default)]
pub(crate) struct Overflows {
    count: AtomicU64,
    /// The first error at each place.
    places: Mutex<Vec<(Span, Report)>>,
}

impl Overflows {
    #[cold]
    pub(super) fn note(&self, place: Span, error: impl FnOnce() -> Report) {
        self.count.fetch_add(1, Relaxed);
        let mut places = self.lock();
        if places.iter().all(|(known, _)| *known != place) {
            places.push((place, error()));
        }
    }

    /// How many candidates have been dropped.
    #[inline]
    pub fn count(&self) -> u64 {
        self.count.load(Relaxed)
    }

    pub fn includes(&self, place: Span) -> bool {
        self.lock().iter().any(|(known, _)| *known == place)
    }

    pub fn place_count(&self) -> usize {
        self.lock().len()
    }

    pub fn first_error(&self) -> Option<Report> {
        self.lock().first().map(|(_, error)| error.clone())
    }

    #[inline]
    pub fn clear(&self) {
        if self.count() > 0 {
            self.count.store(0, Relaxed);
            self.lock().clear();
        }
    }

    fn lock(&self) -> MutexGuard<'_, Vec<(Span, Report)>> {
        self.places.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
