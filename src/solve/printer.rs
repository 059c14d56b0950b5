//! Prints each call's ground rules as text, for `--text` and `--output-debug`.

use std::io::{self, Write};

use super::arguments::Printing;
use super::{Error, Result};
use crate::Format;
use crate::output::TextInPieces;
use crate::packed::GroundProgram;
use crate::symbol::Symbols;

pub(super) struct Printer {
    text: TextInPieces,
    printing: Printing,
}

impl Printer {
    /// `None` unless text is asked for.
    pub fn new(printing: Printing) -> Option<Printer> {
        let is_wanted = printing.format == Some(Format::Text) || !printing.debug_prefixes.is_empty();
        is_wanted.then(|| Printer { text: TextInPieces::default(), printing })
    }

    pub fn print(&mut self, program: &GroundProgram, symbols: &Symbols) -> Result<()> {
        let text = self.text.render(program, symbols);
        let mut errors = io::BufWriter::new(io::stderr().lock());
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            for prefix in self.printing.debug_prefixes {
                // As for messages, a stream that is full or closed is no error.
                _ = errors.write_all(prefix.as_bytes()).and_then(|()| errors.write_all(line));
            }
        }
        if self.printing.format != Some(Format::Text) {
            return Ok(());
        }
        let written = io::stdout().write_all(&text);
        written.map_err(|error| Error::Solver(format!("cannot write the ground program: {error}")))
    }
}
