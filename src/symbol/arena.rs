//! Append-only words that many threads may read while others add to them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

pub(super) const INFIMUM_OFFSET: u32 = 0;
pub(super) const SUPREMUM_OFFSET: u32 = 1;
pub(super) const ABSENT_OFFSET: u32 = 2;
/// The words before stay zero, so these three read as terms without a name or arguments.
const FIRST_FREE_OFFSET: u64 = 4;

const FIRST_SEGMENT_BITS: u32 = 10;
/// Together just under 2^30 words, which is what a symbol can address.
const SEGMENTS: usize = 20;

/// Segments double in size and never move. Relaxed access is enough: an offset only reaches
/// another thread through the interning lock or the end of a parallel job.
pub(super) struct Arena {
    segments: [OnceLock<Box<[AtomicU32]>>; SEGMENTS],
    next: AtomicU64,
}

#[inline]
fn locate(offset: u64) -> (usize, usize) {
    let shifted = offset + (1 << FIRST_SEGMENT_BITS);
    let top = shifted.ilog2();
    ((top - FIRST_SEGMENT_BITS) as usize, (shifted - (1 << top)) as usize)
}

fn segment_len(segment: usize) -> usize {
    1 << (segment as u32 + FIRST_SEGMENT_BITS)
}

impl Arena {
    pub fn new() -> Arena {
        let arena = Arena { segments: Default::default(), next: AtomicU64::new(FIRST_FREE_OFFSET) };
        arena.segment(0);
        arena
    }

    fn segment(&self, segment: usize) -> &[AtomicU32] {
        self.segments[segment].get_or_init(|| bytemuck::zeroed_slice_box(segment_len(segment)))
    }

    /// Stores `len` words side by side, or returns `None` when the arena is full.
    pub fn push(&self, len: usize, words: impl Iterator<Item = u32>) -> Option<u32> {
        loop {
            let offset = self.next.fetch_add(len as u64, Relaxed);
            let (segment, start) = locate(offset);
            if segment >= SEGMENTS {
                return None;
            }
            if start + len <= segment_len(segment) {
                for (slot, word) in self.segment(segment)[start..].iter().zip(words) {
                    slot.store(word, Relaxed);
                }
                return Some(offset as u32);
            }
        }
    }

    /// The words from `offset` to the end of its segment.
    #[inline]
    pub fn words_from(&self, offset: u32) -> &[AtomicU32] {
        let (segment, start) = locate(offset.into());
        &self.segments[segment].get().expect("offsets come from `push`")[start..]
    }

    pub fn bytes(&self) -> usize {
        self.next.load(Relaxed) as usize * size_of::<u32>()
    }

    pub fn is_full(&self) -> bool {
        locate(self.next.load(Relaxed)).0 >= SEGMENTS
    }
}

impl Clone for Arena {
    fn clone(&self) -> Arena {
        let copy = Arena::new();
        copy.next.store(self.next.load(Relaxed), Relaxed);
        for (index, words) in self.segments.iter().enumerate() {
            let Some(words) = words.get() else { continue };
            for (slot, word) in copy.segment(index).iter().zip(words) {
                slot.store(word.load(Relaxed), Relaxed);
            }
        }
        copy
    }
}
