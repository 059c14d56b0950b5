//! The command's allocator: mimalloc for small blocks, and pages of their own for large ones.
//!
//! Tables grow by doubling. mimalloc copies them and keeps the old blocks resident, whereas the
//! kernel moves a mapping without copying and takes freed pages back at once.
//!
//! mimalloc reserves address space by the gigabyte. Where that is scarce, the system's allocator
//! takes its place. An allocation that fails ends the process with a message.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;
use std::sync::OnceLock;

use mimalloc::MiMalloc;
use rustix::mm::{self, Advice, MapFlags, MremapFlags, ProtFlags};

use crate::{exhaustion, system};

/// Smaller blocks come and go too often to be worth a system call.
const OWN_PAGES_FROM: usize = 256 << 10;
/// From here on, fewer misses of the address cache outweigh a partly used huge page.
const HUGE_PAGES_FROM: usize = 4 << 20;
const PAGE_BYTES: usize = 4096;
/// From this limit on, a reserved gigabyte is not missed.
const AMPLE_ADDRESS_SPACE: u64 = 16 << 30;

pub struct Allocator;

/// The owner of all small blocks. It is chosen before the first one, and never changes.
#[inline]
fn heap() -> &'static (dyn GlobalAlloc + Sync) {
    static HEAP: OnceLock<&(dyn GlobalAlloc + Sync)> = OnceLock::new();
    *HEAP.get_or_init(|| {
        if system::address_space().is_none_or(|bytes| bytes >= AMPLE_ADDRESS_SPACE) {
            return &MiMalloc;
        }
        system::share_one_heap();
        &System
    })
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { exhaustion::exit() } else { block }
}

fn has_own_pages(size: usize, layout: Layout) -> bool {
    size >= OWN_PAGES_FROM && layout.align() <= PAGE_BYTES
}

/// Turns a new mapping of `size` bytes into a block.
fn block(mapping: rustix::io::Result<*mut std::ffi::c_void>, size: usize) -> *mut u8 {
    let Ok(pages) = mapping else { exhaustion::exit() };
    if size >= HUGE_PAGES_FROM {
        // SAFETY: the range is the mapping just made, and this advice changes none of its content.
        _ = unsafe { mm::madvise(pages, size, Advice::LinuxHugepage) };
    }
    pages.cast()
}

// SAFETY: a block's layout alone decides which side owns it, and callers pass the layout that they
// allocated with. Mappings are zeroed, page-aligned, and disjoint from all other memory.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's guarantees are passed on.
        unsafe {
            if has_own_pages(layout.size(), layout) {
                self.alloc_zeroed(layout)
            } else {
                granted(heap().alloc(layout))
            }
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if !has_own_pages(layout.size(), layout) {
            // SAFETY: the caller's guarantees are passed on.
            return granted(unsafe { heap().alloc_zeroed(layout) });
        }
        let access = ProtFlags::READ | ProtFlags::WRITE;
        // SAFETY: without an address, the kernel picks pages that nothing else uses.
        block(
            unsafe { mm::mmap_anonymous(ptr::null_mut(), layout.size(), access, MapFlags::PRIVATE) },
            layout.size(),
        )
    }

    #[inline]
    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        // SAFETY: the block goes back to the side that made it, and the caller no longer uses it.
        unsafe {
            if has_own_pages(layout.size(), layout) {
                _ = mm::munmap(old.cast(), layout.size());
            } else {
                heap().dealloc(old, layout);
            }
        }
    }

    #[inline]
    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: `old` has `layout`, and the caller guarantees that `size` is valid for its alignment.
        // A copy goes between two separate blocks, and stays within the smaller.
        unsafe {
            match (has_own_pages(layout.size(), layout), has_own_pages(size, layout)) {
                (false, false) => granted(heap().realloc(old, layout, size)),
                (true, true) => {
                    block(mm::mremap(old.cast(), layout.size(), size, MremapFlags::MAYMOVE), size)
                }
                _ => {
                    let new = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    ptr::copy_nonoverlapping(old, new, size.min(layout.size()));
                    self.dealloc(old, layout);
                    new
                }
            }
        }
    }
}
