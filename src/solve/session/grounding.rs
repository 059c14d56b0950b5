//! One call of the grounder, from its options to the hand-over of what it has written.

use std::sync::Arc;

use super::{Session, live};
use crate::output::{Ending, Format, Output, Writer};
use crate::solve::atoms::AtomMap;
use crate::solve::call::Call;
use crate::solve::clingo::{Literal, Symbol};
use crate::solve::coverage::Uncovered;
use crate::solve::recording::{Naming, Recording};
use crate::solve::route::Obstacle;
use crate::solve::terms::{TERMS_PER_CHECK, Terms};
use crate::solve::transfer::Transfer;
use crate::solve::{Error, Result, functions, lock, printed_size};
use crate::workers::{
    LEAST_HELPER_STACK_BYTES, fits_in_place, stack_bytes_for, with_large_stack, with_stack_of_at_least,
};
use crate::{Grounded, Grounder, Options, Statistics};

/// What analysing rules takes, against their trees.
const ANALYSIS_PER_TREE_BYTE: usize = 2;

/// What a call of the grounder is to do.
#[derive(Clone, Copy)]
pub(in crate::solve) enum Task<'a> {
    Parts(&'a [(&'a str, Vec<Symbol>)]),
    /// The same, with the promise that nothing else is added before the step is solved.
    WholeStep(&'a [(&'a str, Vec<Symbol>)]),
    /// Grounds `base`, with the promise that one search follows, of which only clasp's output is seen.
    WholeProgram,
    /// Grounds `base` straight to standard output, which is many times faster than through clingo. Nothing follows.
    Writing,
    /// Passes on the sources in aspif.
    Import,
}

impl Session {
    pub fn constant(&mut self, name: &str, call: &Call) -> Result<Option<Symbol>> {
        functions::lend(live(&mut self.grounder)?, &self.terms, call, |grounder, _| {
            let stack_bytes = stack_bytes_for(grounder.deepest_term());
            call.reserve(stack_bytes)?;
            let (found, symbols) = (grounder.constant_symbol(name, stack_bytes), grounder.symbols());
            found
                .map(|value| lock(&self.terms).export(value, symbols, &mut call.pace(TERMS_PER_CHECK)))
                .transpose()
        })
    }

    pub fn name_of(&self, atom: Literal, call: &Call) -> Result<Option<Symbol>> {
        let Some((grounder, ours)) = self.grounder.as_ref().zip(self.bridge.atoms.ours(atom)) else {
            return Ok(None);
        };
        let export = |(predicate, arguments, _): (_, &[_], _)| {
            let pace = &mut call.pace(TERMS_PER_CHECK);
            lock(&self.terms).export_function(predicate, arguments.iter().copied(), grounder.symbols(), pace)
        };
        grounder.row_of(ours).map(export).transpose()
    }

    pub fn ground(&mut self, task: Task<'_>, call: &Call) -> Result<Grounded> {
        let stack_bytes = stack_bytes_for(live(&mut self.grounder)?.deepest_term());
        call.reserve(ANALYSIS_PER_TREE_BYTE * self.new_source_bytes + stack_bytes)?;
        self.new_source_bytes = 0;
        let obstacle = (self.open_backends > 0).then_some(Obstacle::Backend);
        self.with_backend_closed(|session| session.ground_task(task, obstacle, call))
    }

    fn ground_task(&mut self, task: Task<'_>, obstacle: Option<Obstacle>, call: &Call) -> Result<Grounded> {
        if let (Task::Writing, Some(format)) = (task, self.printing.format) {
            return self.write_program(format, call);
        }
        let control = self.bridge.control;
        self.start_step(call)?;
        if control.is_conflicting() {
            // As in clingo: no rule could bring an answer set back.
            return Ok(Grounded { diagnostics: Vec::new(), statistics: Statistics::default() });
        }
        let uncovered = Uncovered::read(control)?;
        let naming = match task {
            Task::WholeProgram if self.is_untouched => self.naming_for_output()?,
            _ => Naming::All,
        };
        let takes_lazy = self.bridge.dispatcher.takes_lazy(&uncovered);
        let stays_normal = self.printing.format.is_some_and(Format::stays_normal);
        let printed = self.printer.is_some().then(Default::default);
        let mut recording = Recording { naming, takes_lazy, stays_normal, printed, ..Recording::default() };
        let options = uncovered.restrict(self.options_for(task, naming, call));
        let ending = if naming == Naming::All { Ending::Pause } else { Ending::Program };
        let grounded = self.record(task, Output::packed(&mut recording), ending, options, call)?;
        (self.is_untouched, self.is_step_empty, self.memory_bytes) =
            (false, false, grounded.statistics.memory_bytes);

        let atoms = grounded.statistics.atoms as usize;
        let followed = if naming == Naming::All { self.bridge.names.bytes_for(atoms) } else { 0 };
        let bytes = AtomMap::bytes_for(atoms)
            + followed
            + 2 * self.grounder()?.symbols().bytes()
            + 16 * recording.directives.len();
        // Until here, the solver has the program that it had before.
        let symbols = self.grounder()?.symbols();
        let fits = call.check().and_then(|()| printed_size::check(&recording, symbols, call));
        if let Err(error) = fits.and_then(|()| call.keep_free(bytes)) {
            self.grounder()?.give_up();
            return Err(error);
        }
        let theory_levels = self.grounder()?.deepest_term();
        self.commit_shown(theory_levels, |session| {
            if let Some((printer, printed)) = session.printer.as_mut().zip(recording.printed.take()) {
                printer.print(&printed, live(&mut session.grounder)?.symbols())?;
            }
            let terms = Arc::clone(&session.terms);
            if naming == Naming::All {
                if !matches!(task, Task::Import) {
                    session.declare_shown()?;
                }
                let grounder = live(&mut session.grounder)?;
                Transfer::new(&mut session.bridge, &mut lock(&terms), grounder.symbols(), &uncovered, call)
                    .send_call(recording, atoms as i32, grounder, obstacle)?;
                let expiring = grounder.take_expiring().into_iter();
                session
                    .expiring
                    .extend(expiring.filter_map(|atom| Some((atom, session.bridge.atoms.get(atom)?))));
            } else {
                if session.printing.filters_atoms {
                    session.bridge.names.declare_predicates(live(&mut session.grounder)?)?;
                }
                // The solver can use the tables' memory.
                let symbols = session.grounder.take().expect("it has just been used").into_symbols();
                Transfer::new(&mut session.bridge, &mut lock(&terms), &symbols, &uncovered, call)
                    .send_program(recording, atoms as i32)?;
                *lock(&terms) = Terms::new(control.clingo);
            }
            Ok(())
        })?;
        Ok(grounded)
    }

    /// Whether [`Task::Writing`] gives all that the arguments ask for.
    pub fn can_write_program(&self) -> bool {
        self.printing.format.is_some() && self.printing.debug_prefixes.is_empty() && self.is_untouched
    }

    fn write_program(&mut self, format: Format, call: &Call) -> Result<Grounded> {
        // Whoever reads text may look for a hidden atom.
        let options =
            self.options_for(Task::WholeProgram, Naming::Shown, call).only_needed(format != Format::Text);
        let mut out = std::io::stdout();
        let mut writer = Writer::like_gringos(format, &mut out);
        self.record(
            Task::Writing,
            Output::from(&mut writer),
            Ending::Program,
            options.narrow_terms(false),
            call,
        )
    }

    fn naming_for_output(&self) -> Result<Naming> {
        // The other modes count the shown atoms.
        let lists_answers =
            ["auto", "bt", "record"].contains(&&*self.bridge.control.option("solve", "enum_mode")?[0]);
        Ok(if lists_answers && self.printing.prints_plain_answers {
            Naming::ShownAsText
        } else {
            Naming::Shown
        })
    }

    fn options_for(&self, task: Task<'_>, naming: Naming, call: &Call) -> Options {
        let monitor = call.monitor(self.memory_bytes + self.bridge.dispatcher.held_bytes());
        let mut options = self.options.clone().monitor(monitor).only_needed(naming != Naming::All);
        if matches!(task, Task::WholeStep(_) | Task::WholeProgram) && self.is_step_empty {
            options = options.completes_step(true);
        }
        let deepest_term = self.grounder.as_ref().map_or(0, Grounder::deepest_term);
        if call.is_memory_limited() && stack_bytes_for(deepest_term) > LEAST_HELPER_STACK_BYTES {
            options = options.threads(1);
        }
        if self.printing.format == Some(Format::Text) {
            // Some readers of text pick out the rules of their own predicates, and would miss those of helpers.
            options = options.without_default_rewrites();
        }
        // Not even where an observer or an option rules out lazy constraints.
        if options.has_default_strategy() { options.repeat_answer_sets(false) } else { options }
    }

    /// Runs the grounder.
    fn record(
        &mut self,
        task: Task<'_>,
        output: Output<'_, '_>,
        ending: Ending,
        options: Options,
        call: &Call,
    ) -> Result<Grounded> {
        let Session { terms, busy_constants, .. } = self;
        let grounder = live(&mut self.grounder)?;
        let pace = &mut call.pace(TERMS_PER_CHECK);
        let parts = match task {
            Task::Import => {
                let imported = with_large_stack(|| grounder.import_ground_programs(output, &options));
                return call.conclude(imported.map_err(Error::from));
            }
            Task::Parts(parts) | Task::WholeStep(parts) => parts,
            Task::WholeProgram | Task::Writing => &[("base", Vec::new())],
        };
        let symbols = grounder.symbols();
        let instance = |(name, values): &(&str, Vec<Symbol>)| {
            Ok((symbols.name_shared(name), lock(terms).import_all(values, symbols, pace)?))
        };
        let instances: Vec<_> = parts.iter().map(instance).collect::<Result<_>>()?;
        let is_brief = fits_in_place(grounder.text_bytes(&instances));
        let stack_bytes = stack_bytes_for(grounder.deepest_term());
        let result = functions::lend(grounder, terms, call, |grounder, has_functions| {
            let ground = |grounder: &mut Grounder, options| {
                let work =
                    |grounder: &mut Grounder| grounder.ground_instances(instances, output, &options, ending);
                let work = || grounder.with_permit(call.permit(0), work);
                Ok(if is_brief { work() } else { with_stack_of_at_least(stack_bytes, work) }?)
            };
            if !has_functions {
                return ground(grounder, options);
            }
            let symbols = grounder.symbols();
            let export = |(name, value)| {
                Some((symbols.text(name).into(), lock(terms).export(value, symbols, pace).ok()?))
            };
            let constants = grounder.constant_symbols().into_iter().filter_map(export).collect();
            *lock(busy_constants) = Some(constants);
            // clingo calls functions on the calling thread.
            ground(grounder, options.threads(1))
        });
        *lock(busy_constants) = None;
        // An interruption may have come too late to stop the grounder, whose program is then not the solver's.
        result.inspect_err(|_| grounder.give_up())
    }
}
