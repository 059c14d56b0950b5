//! Grounding a program in one call, to a writer, to a backend, or for its facts alone.

use std::io::{self, Write};

use super::{Error, Grounder, Grounding, Options, Program, incremental, with_large_stack};
use crate::diagnostic::Diagnostic;
use crate::output::{Backend, Ending, Format, Output, Statement, Writer};
use crate::watch::Watch;

struct Discard;

impl Backend for Discard {
    fn statement(&mut self, _: Statement<'_>) -> io::Result<()> {
        Ok(())
    }
}

impl Program {
    /// Checks and analyses the rules, which grounding would otherwise do first. Returns the warnings
    /// and infos that have come up since the last call.
    pub fn prepare(&mut self) -> Result<Vec<Diagnostic>, Error> {
        self.check_sources()?;
        match self.input.incremental_mode {
            Some(place) => incremental::check(self, place)?,
            None => _ = self.analyse()?,
        }
        Ok(self.pending.drain(..).map(|report| report.resolve(&self.input.sources)).collect())
    }

    /// Grounds the program and writes it in a format. The writer needs no buffer of its own.
    ///
    /// After an error, whatever was written ends in a way that a solver rejects.
    pub fn write(self, format: Format, out: &mut dyn Write, options: &Options) -> Result<Grounding, Error> {
        let mut writer = Writer::with_steps(format, out, self.input.incremental_mode.is_some());
        self.run(&mut Output::from(&mut writer), options)
    }

    /// Grounds the program and sends its statements to a backend.
    ///
    /// ```
    /// use asp_ground::{Backend, Options, Program, Statement};
    ///
    /// struct Choices(usize);
    ///
    /// impl Backend for Choices {
    ///     fn statement(&mut self, statement: Statement<'_>) -> std::io::Result<()> {
    ///         if let Statement::Choice { head, .. } = statement {
    ///             self.0 += head.len();
    ///         }
    ///         Ok(())
    ///     }
    /// }
    ///
    /// let mut program = Program::new();
    /// program.add_source("pick.lp", "{ pick(1..5) }.")?;
    /// let mut choices = Choices(0);
    /// program.ground(&mut choices, &Options::new())?;
    /// assert_eq!(choices.0, 5);
    /// # Ok::<(), asp_ground::Error>(())
    /// ```
    pub fn ground(self, backend: &mut dyn Backend, options: &Options) -> Result<Grounding, Error> {
        self.run(&mut backend.into(), options)
    }

    /// Grounds the program and keeps only the tables, for [`Grounding::facts`].
    pub fn evaluate(self, options: &Options) -> Result<Grounding, Error> {
        self.ground(&mut Discard, options)
    }

    fn run(self, output: &mut Output<'_, '_>, options: &Options) -> Result<Grounding, Error> {
        if let Some(place) = self.input.incremental_mode {
            return incremental::ground(self, place, output, options);
        }
        let (mut grounder, watch) = (Grounder::new(self), Watch::new(&options.limits));
        let statistics = grounder.attempt(output, |grounder, output| {
            with_large_stack(|| {
                let prepared = grounder.program.analyse()?;
                grounder.run(&prepared, output, options, &watch, Ending::Program)
            })
        })?;
        Ok(grounder.into_grounding(statistics))
    }
}
