//! Any program is grounded, or stopped with a message, within its limits.

#![no_main]

mod input;

use std::time::Duration;

use asp_ground::{Format, Options, Strategy};

const FORMATS: [Format; 4] =
    [Format::Aspif, Format::Text, Format::Smodels, Format::Reify { sccs: true, steps: false }];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(program) = input::read(bytes) else { return };
    // The length picks the settings, so that every input is a plain program that the command reads too.
    let strategy = Strategy::ALL[bytes.len() % Strategy::ALL.len()];
    let format = FORMATS[bytes.len() / Strategy::ALL.len() % FORMATS.len()];
    let options = Options::new()
        .strategy(strategy)
        .explain(bytes.len().is_multiple_of(5))
        .only_needed(true)
        .threads(1)
        .time_limit(Duration::from_millis(100))
        .memory_limit(64 << 20)
        .max_rules(5_000);
    if let Err(error) = program.write(format, &mut std::io::sink(), &options) {
        input::check_explained(&error);
    }
});
