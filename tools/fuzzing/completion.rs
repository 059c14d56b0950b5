//! The clauses of any small ground program have its answer sets, each once.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    asp_ground::check_completion(bytes);
});
