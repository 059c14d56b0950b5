//! Tests of the whole layer, through [`Input`].

mod encodings;
mod errors;
mod facts;
mod grammar;
mod includes;
mod properties;
mod render;
mod sizes;

use super::Input;
use crate::diagnostic::{Diagnostic, Report};

fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(256 << 20, work)
}

fn resolve(input: &Input, reports: Vec<Report>) -> Vec<Diagnostic> {
    reports.into_iter().map(|report| report.resolve(&input.sources)).collect()
}

fn read(source: impl AsRef<[u8]>) -> (Input, Vec<Diagnostic>) {
    let mut input = Input::new();
    let reports = with_large_stack(|| input.read_bytes("t", source.as_ref().to_vec()));
    let diagnostics = resolve(&input, reports);
    (input, diagnostics)
}

#[track_caller]
fn read_valid(source: impl AsRef<[u8]>) -> Input {
    let (input, diagnostics) = read(source);
    assert_eq!(diagnostics, []);
    input
}

/// The first line of each message.
fn messages(source: impl AsRef<[u8]>) -> Vec<String> {
    read(source).1.iter().map(Diagnostic::to_string).collect()
}
