//! Any aspif is refused with a message, or passed on in each format. What comes out as aspif is read again.

#![no_main]

mod input;

use std::time::Duration;

use asp_ground::{Format, Options, Program};

const FORMATS: [Format; 4] =
    [Format::Aspif, Format::Text, Format::Smodels, Format::Reify { sccs: true, steps: false }];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(program) = bytes.starts_with(b"asp 1").then(|| input::read(bytes)).flatten() else { return };
    let options = Options::new()
        .threads(1)
        .time_limit(Duration::from_millis(100))
        .memory_limit(64 << 20)
        .max_rules(5_000);
    for format in FORMATS {
        let mut out = Vec::new();
        match program.clone().write(format, &mut out, &options) {
            Ok(_) if format == Format::Aspif => {
                Program::new().add_source("output.aspif", out).expect("our own aspif can be read");
            }
            Ok(_) => {}
            Err(error) => input::check_explained(&error),
        }
    }
});
