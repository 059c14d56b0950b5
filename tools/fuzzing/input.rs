//! What all fuzz targets do first.

use asp_ground::{Error, Program};

/// `None` if the bytes are refused, or might make the parser read the machine's files.
pub fn read(bytes: &[u8]) -> Option<Program> {
    // Without the zeros, this also finds the word in UTF-16.
    let letters: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
    if memchr::memmem::find(&letters, b"#include").is_some() {
        return None;
    }
    let mut program = Program::new();
    program.add_source("input.lp", bytes).inspect_err(check_explained).ok()?;
    Some(program)
}

pub fn check_explained(error: &Error) {
    assert!(error.to_string().contains("error"), "a failure without a message: {error:?}");
}
