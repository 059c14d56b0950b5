//! The formats that a ground program can be written in.

use std::io::Write;

use super::Target;

/// A format for ground programs.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[non_exhaustive]
pub enum Format {
    /// What clasp and clingo read.
    #[default]
    Aspif,
}

impl Format {
    /// Gives `ground` a target that writes this format.
    pub(crate) fn write<T, E>(
        self,
        out: &mut dyn Write,
        ground: impl FnOnce(Target<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        match self {
            Format::Aspif => ground(Target::Aspif(out)),
        }
    }
}
