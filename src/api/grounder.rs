//! Grounding in steps.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use hashbrown::HashSet;

use super::grounding::spell_predicate;
use super::prepared::Prepared;
use super::step::Run;
use super::{Error, Grounded, Grounding, Options, Program, Statistics, with_large_stack};
use crate::diagnostic::{Diagnostic, Span};
use crate::instantiate::History;
use crate::normalize::{Constants, Normalizer, PartInstance};
use crate::output::{Ending, Output};
use crate::symbol::{Term, Value};
use crate::syntax::Input;
use crate::watch::Watch;
use crate::workers::{Workers, can_parse_in_place};

/// Grounds a program in steps, as clingo's `Control` does.
///
/// Each call of [`ground`](Grounder::ground) grounds some parts as one program, against all atoms so
/// far. Earlier rules never fire again. [`end_step`](Grounder::end_step) tells the output that the
/// solver may run. From then on only an external can get further rules.
///
/// After an error in a source or in grounding, all further grounding is refused.
///
/// ```
/// use asp_ground::{ExternalValue, Format, Grounder, Options, Program, Value, Writer};
///
/// let mut program = Program::new();
/// program.add_source("walk.lp", "at(0,0). #program step(t). 1 { at(X+1,t); at(X+2,t) } 1 :- at(X,t-1). #external last(t).")?;
/// let (mut grounder, options, mut aspif) = (Grounder::new(program), Options::new(), Vec::new());
/// let mut writer = Writer::new(Format::Aspif, &mut aspif);
/// grounder.ground(&[("base", &[])], &mut writer, &options)?;
/// for time in 1..=3 {
///     grounder.ground(&[("step", &[time.into()])], &mut writer, &options)?;
///     let last = grounder.find(&Value::function("last", [time.into()])).and_then(|atom| atom.number).unwrap();
///     grounder.assign_external(last, ExternalValue::True);
///     grounder.end_step(&mut writer)?;
///     grounder.assign_external(last, ExternalValue::Release);
/// }
/// writer.finish()?;
/// assert_eq!(grounder.atoms("at", 2).count(), 1 + 2 + 3 + 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Grounder {
    pub(super) program: Program,
    pub(super) history: History,
    pub(super) normalizer: Normalizer,
    /// Kept between calls, with the setting that they were made for.
    pub(super) workers: Option<(Option<std::num::NonZeroUsize>, Workers)>,
    reported: HashSet<Span>,
    pub(super) has_failed: bool,
}

impl Grounder {
    /// Starts from the sources, constants and functions of a program. Its selected parts play no role.
    pub fn new(program: Program) -> Grounder {
        let (history, normalizer) = (History::new(program.preserved), Normalizer::default());
        Grounder { program, history, normalizer, workers: None, reported: HashSet::new(), has_failed: false }
    }

    /// As [`Program::add_file`].
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.program.add_file(path)
    }

    /// As [`Program::add_source`].
    pub fn add_source(&mut self, name: &str, text: impl Into<Vec<u8>>) -> Result<(), Error> {
        self.program.add_source(name, text)
    }

    /// Reads a source as if it started with `#program part(parameters).`
    pub fn add_to_part(
        &mut self,
        part: &str,
        parameters: &[&str],
        name: &str,
        text: impl Into<Vec<u8>>,
    ) -> Result<(), Error> {
        let symbols = &mut self.program.input.symbols;
        let part = symbols.name(part);
        let parameters = parameters.iter().map(|parameter| symbols.name(parameter)).collect();
        // Some callers add their facts one by one.
        let text = text.into();
        let is_short = can_parse_in_place(&text);
        let read = |input: &mut Input| input.read_into_part(part, parameters, name, text);
        if is_short { self.program.read_in_place(read) } else { self.program.read(read) }
    }

    /// Adds a fact to a part that has no parameters, with no text in between.
    pub fn add_fact(&mut self, part: &str, atom: &Value) -> Result<(), Error> {
        self.program.add_fact_to(part, atom)
    }

    /// As [`Program::register_function`]. It replaces an earlier function of that name.
    pub fn register_function(
        &mut self,
        name: &str,
        function: impl Fn(&[Term<'_>]) -> Result<Vec<Value>, String> + Send + Sync + 'static,
    ) {
        self.program.register_function(name, function);
    }

    /// The value of a constant, by all that has been read. `None` if it has none.
    pub fn constant(&self, name: &str) -> Option<Term<'_>> {
        let symbols = &self.program.input.symbols;
        Some(Term::new(symbols, self.resolve_constants().get(symbols.find_name(name)?)?))
    }

    /// All constants that have a value, in no order.
    pub fn constants(&self) -> Vec<(&str, Term<'_>)> {
        let symbols = &self.program.input.symbols;
        self.resolve_constants()
            .iter()
            .map(|(name, value)| (symbols.text(name), Term::new(symbols, value)))
            .collect()
    }

    pub(super) fn resolve_constants(&self) -> Arc<Constants> {
        let Program { input, selection, functions, .. } = &self.program;
        // Faults in the definitions are for the next call of `ground` to report.
        with_large_stack(|| self.normalizer.constants(input, selection, functions, &mut Vec::new()))
    }

    /// From now on a [`Value`] may have names that no source could spell, such as `Upper`, as clingo's
    /// symbols may. Text that is written with them cannot be read back.
    pub fn accept_any_name(&mut self) {
        self.program.functions.accepts_any_name = true;
    }

    /// The predicates that are shown as of the latest call of `ground`, as [`Grounder::atoms`] takes
    /// them. `None` if all are.
    pub fn shown_predicates(&self) -> Option<Vec<(String, usize)>> {
        let shown = self.normalizer.shown(&self.program.selection)?;
        Some(shown.into_iter().map(|shown| spell_predicate(shown, &self.program.input.symbols)).collect())
    }

    /// Whether a source has `#include <incmode>.` It is for the caller to take the steps then.
    pub fn includes_incmode(&self) -> bool {
        self.program.input.incremental_mode.is_some()
    }

    /// Grounds parts, each with the values of its parameters, as one program. Every call must get
    /// the same output. The limits of the options hold for this call alone.
    ///
    /// It is an error to give rules to an atom of an earlier step that is not external.
    pub fn ground<'o, 'w: 'o>(
        &mut self,
        parts: &[(&str, &[Value])],
        output: impl Into<Output<'o, 'w>>,
        options: &Options,
    ) -> Result<Grounded, Error> {
        let watch = Watch::new(&options.limits);
        let statistics = self.ground_parts(parts, &mut output.into(), options, &watch, Ending::Pause)?;
        Ok(Grounded { diagnostics: self.take_diagnostics(), statistics })
    }

    /// Grounds parts and ends the program. Knowing that nothing follows saves time and memory.
    pub fn ground_last<'o, 'w: 'o>(
        mut self,
        parts: &[(&str, &[Value])],
        output: impl Into<Output<'o, 'w>>,
        options: &Options,
    ) -> Result<Grounding, Error> {
        let watch = Watch::new(&options.limits);
        let statistics = self.ground_parts(parts, &mut output.into(), options, &watch, Ending::Program)?;
        Ok(self.into_grounding(statistics))
    }

    /// Sends what was declared or assigned since the last call, and ends the step: the output now
    /// holds a program that can be solved.
    pub fn end_step<'o, 'w: 'o>(&mut self, output: impl Into<Output<'o, 'w>>) -> Result<(), Error> {
        self.conclude(&mut output.into(), Ending::Step)
    }

    pub(super) fn conclude(&mut self, output: &mut Output<'_, '_>, ending: Ending) -> Result<(), Error> {
        self.attempt(output, |grounder, output| {
            let options = Options::new();
            let prepared = Prepared::empty(grounder.normalizer.shown(&grounder.program.selection));
            let (watch, workers) = (&Watch::new(&options.limits), &Workers::new(1));
            let run = Run { prepared: &prepared, options: &options, watch, workers, ending };
            run.execute(&mut grounder.program, &mut grounder.history, output).map(drop)
        })
    }

    pub(super) fn ground_parts(
        &mut self,
        parts: &[(&str, &[Value])],
        output: &mut Output<'_, '_>,
        options: &Options,
        watch: &Watch<'_>,
        ending: Ending,
    ) -> Result<Statistics, Error> {
        self.attempt(output, |grounder, output| {
            with_large_stack(|| {
                let prepared = grounder.prepare(parts)?;
                grounder.run(&prepared, output, options, watch, ending)
            })
        })
    }

    /// Does work whose failure leaves the tables and the output in no state to go on from.
    pub(super) fn attempt<T>(
        &mut self,
        output: &mut Output<'_, '_>,
        work: impl FnOnce(&mut Grounder, &mut Output<'_, '_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let is_spoilt = self.has_failed;
        let result = self.unless_failed(|grounder| work(grounder, output));
        if result.is_err() && !is_spoilt {
            output.spoil();
        }
        result
    }

    pub(super) fn unless_failed<T>(
        &mut self,
        work: impl FnOnce(&mut Grounder) -> Result<T, Error>,
    ) -> Result<T, Error> {
        // Set beforehand, since a user's function may panic.
        if std::mem::replace(&mut self.has_failed, true) {
            return Err(self
                .program
                .refusal("an earlier step has failed, so no further one can be taken".into()));
        }
        let result = self.program.check_sources().and_then(|()| work(self));
        self.has_failed = result.is_err();
        result
    }

    pub(super) fn prepare(&mut self, parts: &[(&str, &[Value])]) -> Result<Prepared, Error> {
        let program = &mut self.program;
        let instances = parts.iter().map(|(name, values)| program.part_instance(name, values));
        let instances = instances.collect::<Result<_, _>>()?;
        self.prepare_instances(instances)
    }

    pub(super) fn prepare_instances(&mut self, mut instances: Vec<PartInstance>) -> Result<Prepared, Error> {
        let program = &mut self.program;
        if instances
            .iter()
            .any(|(name, values)| program.input.symbols.text(*name) == "base" && values.is_empty())
        {
            instances.extend(program.selection.implied_parts());
        }
        let mut prepared = program.analyse_parts(instances, &mut self.normalizer)?;
        if self.normalizer.has_other_parts(&prepared.parts) {
            prepared.usage.excuse_shown();
        }
        let is_known =
            |signature| self.history.archive.get(signature).is_some() || self.normalizer.declares(signature);
        program.check_usage(&prepared, is_known);
        Ok(prepared)
    }

    pub(super) fn run(
        &mut self,
        prepared: &Prepared,
        output: &mut Output<'_, '_>,
        options: &Options,
        watch: &Watch<'_>,
        ending: Ending,
    ) -> Result<Statistics, Error> {
        self.workers.take_if(|(threads, workers)| *threads != options.threads || workers.are_inherited());
        let (_, workers) =
            self.workers.get_or_insert_with(|| (options.threads, Workers::new(options.thread_count())));
        Run { prepared, options, watch, workers, ending }.execute(
            &mut self.program,
            &mut self.history,
            output,
        )
    }

    pub(super) fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        let Program { pending, input, .. } = &mut self.program;
        pending.retain(|report| report.span.is_none_or(|span| !self.reported.contains(&span)));
        self.reported.extend(pending.iter().filter_map(|report| report.span));
        pending.drain(..).map(|report| report.resolve(&input.sources)).collect()
    }

    pub(super) fn into_grounding(mut self, statistics: Statistics) -> Grounding {
        let diagnostics = self.take_diagnostics();
        Grounding::new(self.program.input.symbols.lend(), self.history.archive, diagnostics, statistics)
    }
}

impl fmt::Debug for Grounder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grounder").field("has_failed", &self.has_failed).finish_non_exhaustive()
    }
}
