//! The threads of one grounding. They start when the first large job needs them.

use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, JoinHandle};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::headroom::Headroom;

/// Joins recurse once per literal and the passes over terms once per level. Only touched pages count,
/// unless the address space is limited.
const STACK_BYTES: usize = 256 << 20;
/// Helpers only run joins and format their results.
const HELPER_STACK_BYTES: usize = STACK_BYTES / 8;
/// Of what a limit leaves, the calling thread's stack takes one such part, and all helpers another.
const ADDRESS_SPACE_PARTS: usize = 8;
/// Rather fewer helpers than stacks below the usual size of a thread's.
pub(crate) const LEAST_HELPER_STACK_BYTES: usize = 2 << 20;

/// What `ulimit -v` and `ulimit -d` leave for stacks.
fn stack_allowance() -> usize {
    Headroom::measure().map_or(usize::MAX, |headroom| headroom.left / ADDRESS_SPACE_PARTS)
}

/// Runs work that recurses over terms on a stack that is large enough, whatever the caller's is.
pub(crate) fn with_large_stack<R>(work: impl FnOnce() -> R) -> R {
    if stacker::remaining_stack().is_some_and(|bytes| bytes >= STACK_BYTES / 2) {
        return work();
    }
    let bytes = STACK_BYTES.min(stack_allowance());
    stacker::maybe_grow(bytes / 2, bytes, work)
}

/// Enough for all passes over a rule whose terms have this many levels.
#[cfg(feature = "solve")]
pub(crate) fn stack_bytes_for(levels: usize) -> usize {
    const BYTES_PER_LEVEL: usize = 4 << 10;
    levels * BYTES_PER_LEVEL
}

/// As [`with_large_stack`], whose share of a limited address space may be too small for deep terms.
#[cfg(feature = "solve")]
pub(crate) fn with_stack_of_at_least<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
    with_large_stack(|| stacker::maybe_grow(bytes, bytes, work))
}

/// Whether the caller's stack is sure to do for statements of this length. A new one costs as much as
/// grounding a few rules.
pub(crate) fn fits_in_place(text_bytes: usize) -> bool {
    // A level of a term or of a join takes at least a byte of text.
    const BYTES_PER_LEVEL: usize = if cfg!(debug_assertions) { 16 << 10 } else { 2 << 10 };
    const SPARE_BYTES: usize = 512 << 10;
    let needed = text_bytes.saturating_mul(BYTES_PER_LEVEL).saturating_add(SPARE_BYTES);
    stacker::remaining_stack().is_some_and(|bytes| needed < bytes)
}

pub(crate) fn can_parse_in_place(text: &[u8]) -> bool {
    let may_include = || text.contains(&b'#') && text.contains(&b'"');
    fits_in_place(text.len()) && !may_include()
}

/// As [`with_large_stack`], for work on statements of this length.
pub(crate) fn with_stack_for<R>(text_bytes: usize, work: impl FnOnce() -> R) -> R {
    if fits_in_place(text_bytes) { work() } else { with_large_stack(work) }
}

/// The calling thread is one of the workers, so the pool has one thread less.
pub(crate) struct Workers {
    helpers: usize,
    pool: OnceLock<Option<Pool>>,
}

struct Pool {
    rayon: ThreadPool,
    #[cfg_attr(not(feature = "solve"), allow(dead_code))]
    threads: Vec<JoinHandle<()>>,
    process: u32,
}

impl Workers {
    pub fn new(threads: usize) -> Workers {
        Workers { helpers: threads.saturating_sub(1), pool: OnceLock::new() }
    }

    /// A forked process has the pool without its threads, and would wait for them forever.
    pub fn are_inherited(&self) -> bool {
        self.pool.get().and_then(Option::as_ref).is_some_and(|pool| pool.process != std::process::id())
    }

    pub fn count(&self) -> usize {
        self.helpers + 1
    }

    /// `None` for a single worker, or where the system grants no more threads.
    pub fn pool(&self) -> Option<&ThreadPool> {
        let build = || {
            let (allowance, mut threads) = (stack_allowance(), Vec::new());
            let helpers = NonZeroUsize::new(self.helpers.min(allowance / LEAST_HELPER_STACK_BYTES))?.get();
            let stack_bytes = HELPER_STACK_BYTES.min(allowance / helpers);
            let builder = ThreadPoolBuilder::new().num_threads(helpers).spawn_handler(|helper| {
                threads.push(thread::Builder::new().stack_size(stack_bytes).spawn(|| helper.run())?);
                Ok(())
            });
            Some(Pool { rayon: builder.build().ok()?, threads, process: std::process::id() })
        };
        self.pool.get_or_init(|| (self.helpers > 0).then(build).flatten()).as_ref().map(|pool| &pool.rayon)
    }

    /// Waits until the threads have ended, which dropping does not.
    #[cfg(feature = "solve")]
    pub fn shut_down(self) {
        if let Some(Pool { rayon, threads, .. }) = self.pool.into_inner().flatten() {
            drop(rayon);
            threads.into_iter().for_each(|thread| _ = thread.join());
        }
    }

    /// Maps the items in parallel, keeping their order. Once none is left to start, the calling
    /// thread runs `while_waiting`.
    pub fn map<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> R + Sync,
        while_waiting: impl FnOnce(),
    ) -> Vec<R> {
        let Some(pool) = (items.len() > 1).then(|| self.pool()).flatten() else {
            return items.iter().map(work).collect();
        };
        let next = AtomicUsize::new(0);
        let take_items = |done: &mut Vec<(usize, R)>| loop {
            let position = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(position) else { break };
            done.push((position, work(item)));
        };
        let mut shares: Vec<Vec<(usize, R)>> =
            (0..self.count().min(items.len())).map(|_| Vec::new()).collect();
        pool.in_place_scope(|scope| {
            let (own, others) = shares.split_first_mut().expect("there are items");
            others.iter_mut().for_each(|share| scope.spawn(|_| take_items(share)));
            take_items(own);
            while_waiting();
        });
        let mut results: Vec<(usize, R)> = shares.into_iter().flatten().collect();
        results.sort_unstable_by_key(|(position, _)| *position);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
