//! The formats that a ground program can be written in.

use std::io::{self, Write};

use super::Target;
use super::reify::Reify;
use super::smodels::Smodels;
use super::text::Text;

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
    /// The numeric format of lparse. It cannot express `#project` or theory atoms.
    Smodels,
    /// Facts that describe the ground program, for meta-encodings.
    Reify {
        /// Adds `scc/2` for the atoms on positive cycles.
        sccs: bool,
        /// Adds the step number, always zero, as a last argument.
        steps: bool,
    },
}

impl Format {
    /// Writes a line that makes solvers reject the output, even if nothing else was written.
    ///
    /// [`Program::write`](crate::Program::write) does so when it fails. Call this after a failure
    /// before that, such as a syntax error: clingo takes empty input for a program.
    pub fn write_failure(self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(FAILURE)?;
        out.flush()
    }

    /// Gives `ground` a target that writes this format. `helper` is a name that the program does not use.
    pub(crate) fn write<T, E>(
        self,
        out: &mut dyn Write,
        helper: &str,
        ground: impl FnOnce(Target<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let result = match self {
            Format::Aspif => ground(Target::Aspif(out)),
            Format::Text => ground(Target::Backend(&mut Text::new(out, helper, &bumpalo::Bump::new()))),
            Format::Smodels => ground(Target::Backend(&mut Smodels::new(out))),
            Format::Reify { sccs, steps } => ground(Target::Backend(&mut Reify::new(out, sccs, steps))),
        };
        // If the writer is what failed, the first error is the one to report.
        result.inspect_err(|_| _ = self.write_failure(out))
    }
}
