//! Grounding a program, to a writer, to a backend, or for its facts alone.

use std::io::{self, Write};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::prepare::Prepared;
use super::{Error, Grounding, Options, Program, RuleReport, Statistics, with_large_stack};
use crate::instantiate::{Engine, Settings};
use crate::output::{Backend, Format, Statement, Target};
use crate::watch::Watch;
use crate::workers::Workers;

struct Discard;

impl Backend for Discard {
    fn statement(&mut self, _: Statement<'_>) -> io::Result<()> {
        Ok(())
    }
}

impl Program {
    /// Grounds the program and writes it in a format. The writer needs no buffer of its own.
    ///
    /// After an error, whatever was written ends in a way that a solver rejects.
    pub fn write(self, format: Format, out: &mut dyn Write, options: &Options) -> Result<Grounding, Error> {
        format.write(out, &self.unused_name(), |target| self.run(target, options))
    }

    /// A name for helper atoms that no predicate has, even if the input is our own text output.
    fn unused_name(&self) -> String {
        let mut name = String::from("_aux");
        while self.input.symbols.find_name(&name).is_some() {
            name.insert(0, '_');
        }
        name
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
        self.run(Target::Backend(backend), options)
    }

    /// Grounds the program and keeps only the tables, for [`Grounding::facts`].
    pub fn evaluate(self, options: &Options) -> Result<Grounding, Error> {
        self.ground(&mut Discard, options)
    }

    fn run(mut self, target: Target<'_>, options: &Options) -> Result<Grounding, Error> {
        let watch = Watch::new(&options.limits);
        with_large_stack(|| {
            let prepared = self.analyse()?;
            self.instantiate(&prepared, target, options, &watch)
        })
    }

    fn instantiate(
        self,
        prepared: &Prepared,
        target: Target<'_>,
        options: &Options,
        watch: &Watch<'_>,
    ) -> Result<Grounding, Error> {
        let started = Instant::now();
        let Program { input, functions, pending: mut reports, parse_time, selection, .. } = self;
        let (symbols, sources) = (Arc::new(input.symbols), input.sources);
        let mut facts = if selection.grounds_base(&symbols) { input.facts.tables } else { Vec::new() };
        prepared.constants.replace_in_facts(&mut facts, &symbols);

        let workers = Workers::new(options.thread_count());
        let should_stop = || {
            // A join that finds nothing reaches no checkpoint, however long it takes.
            if watch.is_behind() {
                watch.publish(&prepared.program.source_rules, &sources);
            }
            watch.check_time().is_err() || watch.check_memory(symbols.bytes()).is_err()
        };
        let settings = Settings {
            program: &prepared.program,
            symbols: &symbols,
            sources: &sources,
            functions: &functions,
            workers: &workers,
            watch,
            should_stop: &should_stop,
            strategy: options.strategy,
            explains: options.explains,
        };
        let mut engine = Engine::new(settings, target.reborrow());
        if options.profiles || options.explains {
            engine.ledger.open_accounts(prepared.program.source_rules.len());
        }
        let result = engine.run(&prepared.components, facts);

        let accounts = prepared.program.source_rules.iter().zip(std::mem::take(&mut engine.ledger.accounts));
        let statistics = Statistics {
            parse_time,
            analysis_time: prepared.time,
            grounding_time: started.elapsed(),
            ground_rules: engine.stream.rules(),
            facts: engine.ledger.facts,
            atoms: engine.stream.atoms(),
            matches: engine.ledger.matches,
            memory_bytes: engine.memory_bytes(),
            rules: accounts.map(|(rule, account)| RuleReport::new(rule, account, &sources)).collect(),
        };
        reports.append(&mut engine.infos);
        if let Err(halt) = result {
            let rule = engine.source_rule(engine.current).map(|rule| rule.span);
            return Err(Error::of_halt(halt, rule, reports, statistics, &sources));
        }
        let diagnostics = reports.into_iter().map(|report| report.resolve(&sources)).collect();
        let store = std::mem::take(&mut engine.store);
        Ok(Grounding {
            symbols: Arc::clone(&symbols),
            store,
            diagnostics,
            statistics,
            names: OnceLock::new(),
        })
    }
}
