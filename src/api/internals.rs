//! What the module `solve` needs of a [`Grounder`] beyond its public methods. It works with the
//! grounder's own symbols, so that no term is copied on its way to the solver or back.

use std::sync::Arc;

use super::prepared::Prepared;
use super::{Error, Grounded, Grounder, Options};
use crate::Strategy;
use crate::diagnostic::Report;
use crate::ir::Predicate;
use crate::join::SLICE_WORK;
use crate::normalize::PartInstance;
use crate::output::{Ending, Output, PackedSink};
use crate::store::Lit;
use crate::symbol::{Functions, Name, Signature, Symbol, Symbols};
use crate::syntax::Input;
use crate::syntax::Permit;
use crate::syntax::ast::StatementKind;
use crate::watch::{Monitor, Watch};
use crate::workers::with_stack_of_at_least;

/// An atom as a row of a table, with its number or `FACT`.
type Row<'a> = (Signature, &'a [Symbol], Lit);

impl Options {
    pub(crate) fn chosen_monitor(&self) -> Option<&Monitor> {
        self.limits.monitor.as_ref()
    }

    /// Counts the cores once, where each call would.
    pub(crate) fn with_counted_threads(self) -> Options {
        let threads = self.thread_count();
        self.threads(threads)
    }

    /// As [`Options::narrow_terms`], with hidden atoms exempt in every call.
    pub(crate) fn narrow_shown_terms(mut self) -> Options {
        self.spares_hidden_atoms = true;
        self.narrow_terms(true)
    }

    /// Keeps a strategy that was asked for.
    pub(crate) fn without_default_rewrites(self) -> Options {
        if self.strategy == Strategy::Auto { self.strategy(Strategy::Standard) } else { self }
    }

    pub(crate) fn has_default_strategy(&self) -> bool {
        self.strategy == Strategy::Auto
    }
}

impl Grounder {
    pub(crate) fn symbols(&self) -> &Symbols {
        &self.program.input.symbols
    }

    /// Lets `extend` add built statements, of which it returns the warnings.
    pub(crate) fn extend_input<T, E>(
        &mut self,
        extend: impl FnOnce(&mut Input) -> Result<(T, Vec<Report>), E>,
    ) -> Result<T, E> {
        let (value, warnings) = extend(&mut self.program.input)?;
        self.program.pending.extend(warnings);
        Ok(value)
    }

    /// Frees the tables.
    pub(crate) fn into_symbols(self) -> Arc<Symbols> {
        self.program.input.symbols.lend()
    }

    pub(crate) fn functions_mut(&mut self) -> &mut Functions {
        &mut self.program.functions
    }

    pub(crate) fn constant_symbols(&self) -> Vec<(Name, Symbol)> {
        self.resolve_constants().iter().collect()
    }

    /// The value of a constant. If nothing has changed since the last call of `ground`, it costs a look-up.
    pub(crate) fn constant_symbol(&self, name: &str, stack_bytes: usize) -> Option<Symbol> {
        let name = self.symbols().find_name(name)?;
        match self.normalizer.unchanged_constants(&self.program.input) {
            Some(constants) => constants.get(name),
            None => with_stack_of_at_least(stack_bytes, || self.resolve_constants()).get(name),
        }
    }

    /// Has `work` ask the permit while it reads or lowers sources.
    pub(crate) fn with_permit<T>(&mut self, permit: Permit, work: impl FnOnce(&mut Grounder) -> T) -> T {
        self.program.input.permit = permit;
        let result = work(self);
        self.program.input.permit = Permit::default();
        result
    }

    /// The most levels that a term of a rule has.
    pub(crate) fn deepest_term(&self) -> usize {
        self.program.input.deepest_term
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.has_failed || !self.program.errors.is_empty()
    }

    /// Refuses all further grounding, as after an error of its own.
    pub(crate) fn give_up(&mut self) {
        self.has_failed = true;
    }

    /// As [`Grounder::ground`], or as [`Grounder::ground_last`]. No thread outlasts the call. The caller provides a
    /// stack for [`Grounder::text_bytes`].
    pub(crate) fn ground_instances(
        &mut self,
        instances: Vec<PartInstance>,
        output: Output<'_, '_>,
        options: &Options,
        ending: Ending,
    ) -> Result<Grounded, Error> {
        self.run_once(output, options, ending, |grounder| grounder.prepare_instances(instances))
    }

    /// At least the length of the statements that grounding these parts would recurse over.
    pub(crate) fn text_bytes(&self, instances: &[PartInstance]) -> usize {
        self.normalizer.text_bytes(instances, &self.program.input)
    }

    /// Whether a source in aspif waits for the next call.
    pub(crate) fn has_ground_programs(&self) -> bool {
        !self.program.input.ground_programs.is_empty()
    }

    /// Writes the sources in aspif. The rules wait, and so do the constants and messages of their text.
    pub(crate) fn import_ground_programs(
        &mut self,
        output: Output<'_, '_>,
        options: &Options,
    ) -> Result<Grounded, Error> {
        let messages = std::mem::take(&mut self.program.pending);
        let result = self.run_once(output, options, Ending::Pause, |grounder| {
            Ok(Prepared::empty(grounder.normalizer.shown(&grounder.program.selection)))
        });
        self.program.pending = messages;
        result
    }

    /// As clingo, it writes nothing for a program that is refused before its grounding.
    fn run_once(
        &mut self,
        mut output: Output<'_, '_>,
        options: &Options,
        ending: Ending,
        prepare: impl FnOnce(&mut Grounder) -> Result<Prepared, Error>,
    ) -> Result<Grounded, Error> {
        let watch = Watch::new(&options.limits);
        let statistics = self.unless_failed(|grounder| {
            let prepared = prepare(grounder)?;
            grounder.make_room_for_slices(&prepared)?;
            grounder.run(&prepared, &mut output, options, &watch, ending).inspect_err(|_| output.spoil())
        });
        if let Some((_, workers)) = self.workers.take() {
            workers.shut_down();
        }
        statistics.map(|statistics| Grounded { diagnostics: self.take_diagnostics(), statistics })
    }

    /// A slice of a join is not stopped halfway, and keeps some copies of each row that it finds.
    fn make_room_for_slices(&self, prepared: &Prepared) -> Result<(), Error> {
        const COPIES: usize = 4;
        let arity = |predicate: &Predicate| match *predicate {
            Predicate::User(signature) => signature.arity as usize,
            Predicate::Hidden(arity) => arity,
        };
        let widest = prepared.program.predicates.iter().map(arity).max().unwrap_or(0);
        let input = &self.program.input;
        if input.permit.allows(COPIES * SLICE_WORK as usize * widest * size_of::<Symbol>()) {
            return Ok(());
        }
        Err(Error::of_input(vec![Permit::refusal()], &input.sources))
    }

    /// Passes on what was declared since the last call, and nothing else.
    pub(crate) fn flush_declarations(
        &mut self,
        sink: &mut dyn PackedSink,
        ending: Ending,
    ) -> Result<(), Error> {
        let waiting = std::mem::take(&mut self.program.input.ground_programs);
        let result = self.conclude(&mut Output::packed(sink), ending);
        self.program.input.ground_programs = waiting;
        result
    }

    /// The externals that the caller is now to release after the next search.
    pub(crate) fn take_expiring(&mut self) -> Vec<Lit> {
        std::mem::take(&mut self.history.expiring)
    }

    /// As [`Grounder::latest_atoms`].
    pub(crate) fn latest_rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.history.latest.iter().flat_map(|(signature, rows)| {
            let table = self.history.archive.get(*signature).expect("it has grown");
            rows.clone().map(move |row| (*signature, table.row(row), table.literal(row)))
        })
    }

    /// As [`Grounder::atom`].
    pub(crate) fn row_of(&self, number: Lit) -> Option<Row<'_>> {
        let (signature, row) = self.history.archive.locate(number)?;
        let table = self.history.archive.get(signature)?;
        Some((signature, table.row(row), table.literal(row)))
    }

    pub(crate) fn is_external(&self, number: Lit) -> bool {
        self.history.is_external(number)
    }

    /// As [`Grounder::declare_atom`] or [`Grounder::declare_fact`]. Returns the number, or `FACT`.
    pub(crate) fn declare_row(&mut self, signature: Signature, arguments: &[Symbol], is_fact: bool) -> Lit {
        if is_fact {
            self.history.declare_fact(signature, arguments);
        }
        self.history.declare_atom(signature, arguments)
    }

    /// Each predicate that has been mentioned, in a lasting order, and whether it has atoms.
    pub(crate) fn signatures(&self) -> impl Iterator<Item = (Signature, bool)> {
        self.history.archive.iter().map(|(signature, table)| (signature, table.len() > 0))
    }

    /// As [`Grounder::shown_predicates`].
    pub(crate) fn shown_signatures(&self) -> Option<Vec<Signature>> {
        self.normalizer.shown(&self.program.selection)
    }

    /// The `#show p/1.` and `#show.` of all text since the last call with this cursor, grounded or not.
    pub(crate) fn new_show_statements(&self, cursor: &mut usize) -> Vec<Option<Signature>> {
        let blocks = &self.program.input.blocks;
        let new = &blocks[std::mem::replace(cursor, blocks.len())..];
        let kinds = new.iter().flat_map(|block| &block.statements).map(|statement| &statement.kind);
        kinds
            .filter_map(
                |kind| if let StatementKind::ShowSignature(shown) = kind { Some(*shown) } else { None },
            )
            .collect()
    }
}
