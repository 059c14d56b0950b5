//! Where a ground program goes: to a writer of one of the formats, or to a backend.

use std::fmt;
use std::io::{self, Write};

use super::reify::Reify;
use super::smodels::Smodels;
use super::text::Text;
use super::{Backend, Format, PackedSink, Target, aspif};
use crate::symbol::Symbols;

/// Writes the steps of a [`Grounder`](crate::Grounder) in a [`Format`].
///
/// When a step fails, the output is ended in a way that solvers reject.
pub struct Writer<'a>(Syntax<'a>, Format);

enum Syntax<'a> {
    /// With the header, until that is written.
    Aspif(&'a mut dyn Write, &'static [u8]),
    Text(Box<Text<'a>>),
    Smodels(Box<Smodels<'a>>),
    Reify(Box<Reify<'a>>),
}

impl<'a> Writer<'a> {
    /// A writer for a program of several steps. `out` needs no buffer of its own.
    pub fn new(format: Format, out: &'a mut dyn Write) -> Writer<'a> {
        Writer::with_steps(format, out, true)
    }

    pub(crate) fn with_steps(format: Format, out: &'a mut dyn Write, has_steps: bool) -> Writer<'a> {
        let syntax = match format {
            Format::Aspif => Syntax::Aspif(out, if has_steps { aspif::STEPS_HEADER } else { aspif::HEADER }),
            Format::Text => Syntax::Text(Text::new(out).into()),
            Format::Smodels => Syntax::Smodels(Smodels::new(out).into()),
            Format::Reify { sccs, steps } => Syntax::Reify(Reify::new(out, sccs, steps, has_steps).into()),
        };
        Writer(syntax, format)
    }

    /// For one shot, and with the spacing that gringo's text has: its readers may rely on that.
    #[cfg(feature = "solve")]
    pub(crate) fn like_gringos(format: Format, out: &'a mut dyn Write) -> Writer<'a> {
        let mut writer = Writer::with_steps(format, out, false);
        if let Syntax::Text(text) = &mut writer.0 {
            text.make_compact();
        }
        writer
    }

    /// Writes what the format keeps for the end. Call it after the last step, unless that was
    /// [`Grounder::ground_last`](crate::Grounder::ground_last).
    pub fn finish(mut self) -> io::Result<()> {
        match self.target() {
            Target::Aspif(out, _) => out.flush(),
            Target::Backend(backend) => backend.finish(),
            Target::Packed(_) => Ok(()),
        }
    }

    fn target(&mut self) -> Target<'_> {
        match &mut self.0 {
            Syntax::Aspif(out, header) => Target::Aspif(*out, header),
            Syntax::Text(text) => Target::Backend(&mut **text),
            Syntax::Smodels(smodels) => Target::Backend(&mut **smodels),
            Syntax::Reify(reify) => Target::Backend(&mut **reify),
        }
    }

    fn spoil(&mut self) -> io::Result<()> {
        Format::Aspif.write_failure(match &mut self.0 {
            Syntax::Aspif(out, _) => *out,
            Syntax::Text(text) => text.lines().drain(),
            Syntax::Smodels(smodels) => smodels.lines().drain(),
            Syntax::Reify(reify) => reify.lines().drain(),
        })
    }
}

impl fmt::Debug for Writer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").finish_non_exhaustive()
    }
}

/// What takes the statements of a [`Grounder`](crate::Grounder). It is made from a `&mut` [`Backend`]
/// or a `&mut` [`Writer`].
pub struct Output<'o, 'w>(Receiver<'o, 'w>);

enum Receiver<'o, 'w> {
    Backend(&'o mut dyn Backend),
    Writer(&'o mut Writer<'w>),
    Packed(&'o mut dyn PackedSink),
}

impl<'o> Output<'o, '_> {
    #[cfg_attr(not(feature = "solve"), allow(dead_code))]
    pub(crate) fn packed(sink: &'o mut dyn PackedSink) -> Self {
        Output(Receiver::Packed(sink))
    }

    pub(crate) fn target(&mut self) -> Target<'_> {
        match &mut self.0 {
            Receiver::Backend(backend) => Target::Backend(*backend),
            Receiver::Writer(writer) => writer.target(),
            Receiver::Packed(sink) => Target::Packed(*sink),
        }
    }

    /// As [`Format::stays_normal`].
    pub(crate) fn stays_normal(&self) -> bool {
        match &self.0 {
            Receiver::Writer(writer) => writer.1.stays_normal(),
            Receiver::Packed(sink) => sink.stays_normal(),
            Receiver::Backend(_) => false,
        }
    }

    /// Gives helper atoms a name that the program does not use, even if it is our own text output.
    pub(crate) fn avoid_names(&mut self, symbols: &Symbols) {
        if let Receiver::Writer(Writer(Syntax::Text(text), _)) = &mut self.0 {
            text.avoid_names(symbols);
        }
    }

    /// Marks what was written as incomplete.
    pub(crate) fn spoil(&mut self) {
        if let Receiver::Writer(writer) = &mut self.0 {
            // If the writer is what failed, the first error is the one to report.
            _ = writer.spoil();
        }
    }
}

impl<'o, B: Backend> From<&'o mut B> for Output<'o, '_> {
    fn from(backend: &'o mut B) -> Self {
        Output(Receiver::Backend(backend))
    }
}

impl<'o> From<&'o mut (dyn Backend + '_)> for Output<'o, '_> {
    fn from(backend: &'o mut (dyn Backend + '_)) -> Self {
        Output(Receiver::Backend(backend))
    }
}

impl<'o, 'w> From<&'o mut Writer<'w>> for Output<'o, 'w> {
    fn from(writer: &'o mut Writer<'w>) -> Self {
        Output(Receiver::Writer(writer))
    }
}

impl fmt::Debug for Output<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output").finish_non_exhaustive()
    }
}
