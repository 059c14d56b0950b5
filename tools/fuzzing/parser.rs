//! Any bytes are parsed or refused with a message.

#![no_main]

mod input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    input::read(bytes);
});
