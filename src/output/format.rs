//! The formats that a ground program can be written in.

use std::io::{self, Write};

/// No format can start or go on with this line, and it is not a comment in any that clasp reads.
const FAILURE: &[u8] = b"!!! grounding failed, so this program is incomplete\n";

/// A format for ground programs.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[non_exhaustive]
pub enum Format {
    /// What clasp and clingo read.
    #[default]
    Aspif,
    /// Readable rules, which can be grounded again to the same answer sets.
    Text,
    /// The numeric format of lparse. It cannot express `#project`, theory atoms or steps.
    Smodels,
    /// Facts that describe the ground program, for meta-encodings.
    Reify {
        /// Adds `scc/2` for the atoms on positive cycles.
        sccs: bool,
        /// Adds the number of the step, from zero, as a last argument.
        steps: bool,
    },
}

impl Format {
    /// Translators to SAT and meta-encodings with saturation read these formats, and need a normal
    /// program to stay one.
    pub(crate) fn stays_normal(self) -> bool {
        matches!(self, Format::Smodels | Format::Reify { .. })
    }

    /// Writes a line that makes solvers reject the output, even if nothing else was written.
    ///
    /// [`Program::write`](crate::Program::write) does so when it fails. Call this after a failure
    /// before that, such as a syntax error: clingo takes empty input for a program.
    pub fn write_failure(self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(FAILURE)?;
        out.flush()
    }
}
