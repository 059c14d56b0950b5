//! Lets tiny test programs take the paths that are meant for large ones.

/// A threshold that changes how a program is grounded, but never its answer sets. The second value
/// holds with the feature `tiny-thresholds`, for `tools/random-programs`.
pub(crate) const fn or_tiny<T: Copy>(usual: T, tiny: T) -> T {
    if cfg!(feature = "tiny-thresholds") { tiny } else { usual }
}
