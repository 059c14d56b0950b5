//! Stands in for `linux.rs` on other systems, where neither limits nor ignored signals are looked up.

pub fn address_space() -> Option<u64> {
    None
}

pub fn is_ignored(_signal: std::ffi::c_int) -> bool {
    false
}
