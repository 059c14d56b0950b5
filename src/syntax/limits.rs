//! The limits on input. All are far above real use.

/// Levels of a term in a syntax tree. Each operator of a chain such as `1+2+3` is a level.
/// Plain facts have no tree and no limit.
pub(crate) const MAX_TERM_DEPTH: usize = 10_000;

/// Files that are open at once through `#include`.
pub(crate) const MAX_INCLUDE_DEPTH: usize = 200;

/// A span holds 32-bit offsets.
pub(crate) const MAX_SOURCE_BYTES: usize = u32::MAX as usize;

/// Reading stops after this many errors.
pub(crate) const MAX_ERRORS: usize = 20;

/// Enough stack to drop a tree, even in an unoptimised build.
pub(super) const DROP_STACK_BYTES_PER_LEVEL: usize = 1024;
