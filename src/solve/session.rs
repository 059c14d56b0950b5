//! The grounder of one control, kept in step with clingo.
//!
//! What clingo's user does between two calls of `ground` only matters to the grounder if there is a
//! second one. So it catches up then, and a program in one shot pays nothing for it.

use std::sync::{Arc, Mutex};

use hashbrown::HashMap;

use super::arguments::Printing;
use super::atoms::AtomMap;
use super::call::Call;
use super::clingo::{Control, Literal, Symbol};
use super::coverage::Uncovered;
use super::dispatch::Dispatcher;
use super::extension::Extension;
use super::recording::{Naming, Recording};
use super::route::{Obstacle, Route};
use super::sender::Sender;
use super::state::State;
use super::terms::{TERMS_PER_CHECK, Terms};
use super::transfer::{Bridge, Transfer};
use super::{Error, Result, functions, lock};
use crate::output::Ending;
use crate::store::FACT;
use crate::workers::with_large_stack;
use crate::{ExternalValue, Grounded, Grounder, Options, Statistics};

/// What the grounder's tables take at most for an atom from the backend, with room to double.
const BYTES_PER_ADOPTED_ATOM: usize = 256;

/// The constants while functions are at work, which may ask for one when the grounder is too busy to answer.
pub(super) type BusyConstants = Mutex<Option<HashMap<String, Symbol>>>;

/// What a call of the grounder is to do.
#[derive(Clone, Copy)]
pub(super) enum Task<'a> {
    Parts(&'a [(&'a str, Vec<Symbol>)]),
    /// The same, with the promise that nothing else is added before the step is solved.
    WholeStep(&'a [(&'a str, Vec<Symbol>)]),
    /// Grounds `base`, with the promise that one search follows, of which only clasp's output is seen.
    WholeProgram,
    /// Passes on the sources in aspif.
    Import,
}

pub(super) struct Session {
    /// `None` once the last call has used it up.
    grounder: Option<Grounder>,
    options: Options,
    printing: Printing,
    pub bridge: Bridge,
    terms: Arc<Mutex<Terms>>,
    busy_constants: Arc<BusyConstants>,
    news: Unheard,
    /// The externals that stand for assumptions in aspif, which hold for one search.
    expiring: Vec<Literal>,
    /// How many blocks of the user's have the backend open.
    open_backends: u32,
    /// Whether a user's propagator makes decisions.
    pub is_steered: bool,
    /// Whether nothing has gone to clingo in any step, and in this one.
    is_untouched: bool,
    is_step_empty: bool,
    is_broken: bool,
    /// Of the grounder's tables and terms.
    memory_bytes: usize,
}

/// What has happened in clingo that the grounder has not heard of.
#[derive(Default)]
struct Unheard {
    /// The symbols that have got an atom from elsewhere.
    atoms: Vec<Symbol>,
    /// The atoms that may have been made external. Their values only concern the solver, and the grounder
    /// hears of a release when clingo's clean-up drops the atom.
    externals: Vec<Literal>,
    /// Whether a search has been started. It comes after the others.
    has_solved: bool,
}

fn live(grounder: &mut Option<Grounder>) -> Result<&mut Grounder> {
    grounder.as_mut().ok_or_else(|| Error::Refused("the program has ended".into()))
}

impl Session {
    pub fn new(
        control: Control,
        grounder: Grounder,
        options: Options,
        printing: Printing,
        extension: Arc<Extension>,
        busy_constants: Arc<BusyConstants>,
    ) -> Session {
        Session {
            grounder: Some(grounder),
            options: options.with_counted_threads().narrow_terms(true).only_needed(false),
            printing,
            bridge: Bridge::new(control, Dispatcher::new(control, extension, printing.reads_rules)),
            terms: Arc::new(Mutex::new(Terms::new(control.clingo))),
            busy_constants,
            news: Unheard::default(),
            expiring: Vec::new(),
            open_backends: 0,
            is_steered: false,
            is_untouched: true,
            is_step_empty: true,
            is_broken: false,
            memory_bytes: 0,
        }
    }

    pub fn is_broken(&self) -> bool {
        self.is_broken
    }

    /// Only clingo knows when a search ends, so this asks it.
    pub fn state(&mut self) -> State {
        let (control, extension) = (self.bridge.control, &self.bridge.dispatcher.extension);
        if self.news.has_solved && !self.is_broken {
            if control.is_searching() {
                return State::Solving;
            }
            // clasp rebuilds a thread that has ended by an error, and leaves out its propagators.
            self.is_broken = extension.is_parallel() && control.has_search_failed().unwrap_or(true);
        }
        match () {
            () if self.is_broken || extension.is_incomplete() => State::Broken,
            () if extension.has_waiting_clauses() => State::AboutToSolve,
            () if self.open_backends > 0 => State::BackendOpen,
            () => State::Idle,
        }
    }

    pub fn grounder(&mut self) -> Result<&mut Grounder> {
        live(&mut self.grounder)
    }

    /// Changes the solver's program. If that stops halfway, the control is broken.
    fn commit<T>(&mut self, change: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        let was_broken = std::mem::replace(&mut self.is_broken, true);
        let result = change(self)?;
        self.is_broken = was_broken;
        Ok(result)
    }

    /// clingo has one backend, and crashes if a block inside another closes it.
    fn with_backend_closed<T>(&mut self, work: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        if self.open_backends == 0 {
            return work(self);
        }
        let (backend, blocks) = (self.bridge.control.backend()?, std::mem::take(&mut self.open_backends));
        self.commit(|session| session.declare_shown().and_then(|()| backend.close()))?;
        let result = work(self);
        let reopened = backend.open().map(|()| self.open_backends = blocks);
        result.and_then(|value| reopened.map(|()| value))
    }

    /// Must come before anything that makes clingo show atoms, but for the last call, which names only those.
    pub fn declare_shown(&mut self) -> Result<()> {
        self.grounder.as_ref().map_or(Ok(()), |grounder| self.bridge.names.declare_shown(grounder))
    }

    pub fn constant(&mut self, name: &str, call: &Call) -> Result<Option<Symbol>> {
        functions::lend(live(&mut self.grounder)?, &self.terms, call, |grounder, _| {
            let (constants, symbols) = (grounder.constant_symbols(), grounder.symbols());
            let found = constants.into_iter().find(|&(known, _)| symbols.text(known) == name);
            found
                .map(|(_, value)| lock(&self.terms).export(value, symbols, &mut call.pace(TERMS_PER_CHECK)))
                .transpose()
        })
    }

    pub fn ground(&mut self, task: Task<'_>, call: &Call) -> Result<Grounded> {
        if self.printing.prints_text {
            return Err(Error::Refused(
                "clingo takes no ground program under `--text`: use `ground --text`".into(),
            ));
        }
        live(&mut self.grounder)?;
        call.reserve(0)?;
        let obstacle = (self.open_backends > 0).then_some(Obstacle::Backend);
        // clingo prints terms by recursion.
        with_large_stack(|| self.with_backend_closed(|session| session.ground_task(task, obstacle, call)))
    }

    fn ground_task(&mut self, task: Task<'_>, obstacle: Option<Obstacle>, call: &Call) -> Result<Grounded> {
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
        let mut recording = Recording { naming, takes_lazy, ..Recording::default() };
        let options = uncovered.restrict(self.options_for(task, naming, call));
        let grounded = self.record(task, &mut recording, options, call)?;
        (self.is_untouched, self.is_step_empty, self.memory_bytes) =
            (false, false, grounded.statistics.memory_bytes);

        let atoms = grounded.statistics.atoms as usize;
        let followed = if naming == Naming::All { self.bridge.names.bytes_for(atoms) } else { 0 };
        let bytes = AtomMap::bytes_for(atoms) + followed + 2 * self.grounder()?.symbols().bytes();
        // Until here, the solver has the program that it had before.
        if let Err(error) = call.check().and_then(|()| call.reserve(bytes)) {
            self.grounder()?.give_up();
            return Err(error);
        }
        self.commit(|session| {
            let terms = Arc::clone(&session.terms);
            if naming == Naming::All {
                if !matches!(task, Task::Import) {
                    session.declare_shown()?;
                }
                let grounder = live(&mut session.grounder)?;
                Transfer::new(&mut session.bridge, &mut lock(&terms), grounder.symbols(), &uncovered, call)
                    .send_call(recording, atoms as i32, grounder, obstacle)?;
                let expiring = grounder.take_expiring().into_iter();
                session.expiring.extend(expiring.filter_map(|atom| session.bridge.atoms.get(atom)));
            } else {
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
        // Not even where an observer or an option rules out lazy constraints.
        if options.has_default_strategy() { options.repeat_answer_sets(false) } else { options }
    }

    /// Runs the grounder.
    fn record(
        &mut self,
        task: Task<'_>,
        recording: &mut Recording,
        options: Options,
        call: &Call,
    ) -> Result<Grounded> {
        let Session { terms, busy_constants, .. } = self;
        let grounder = live(&mut self.grounder)?;
        let pace = &mut call.pace(TERMS_PER_CHECK);
        let parts = match task {
            Task::Import => {
                return call
                    .conclude(grounder.import_ground_programs(recording, &options).map_err(Error::from));
            }
            Task::Parts(parts) | Task::WholeStep(parts) => parts,
            Task::WholeProgram => &[("base", Vec::new())],
        };
        let symbols = grounder.symbols();
        let instance = |(name, values): &(&str, Vec<Symbol>)| {
            Ok((symbols.name_shared(name), lock(terms).import_all(values, symbols, pace)?))
        };
        let instances = parts.iter().map(instance).collect::<Result<_>>()?;
        let ending = if recording.naming == Naming::All { Ending::Pause } else { Ending::Program };
        let result = functions::lend(grounder, terms, call, |grounder, has_functions| {
            if !has_functions {
                return Ok(grounder.ground_instances(instances, recording, &options, ending)?);
            }
            let symbols = grounder.symbols();
            let export = |(name, value)| {
                Some((symbols.text(name).into(), lock(terms).export(value, symbols, pace).ok()?))
            };
            let constants = grounder.constant_symbols().into_iter().filter_map(export).collect();
            *lock(busy_constants) = Some(constants);
            // clingo calls functions on the calling thread.
            Ok(grounder.ground_instances(instances, recording, &options.threads(1), ending)?)
        });
        *lock(busy_constants) = None;
        // An interruption may have come too late to stop the grounder, whose program is then not the solver's.
        result.inspect_err(|_| grounder.give_up())
    }

    /// Opens a step in clingo, and tells the grounder what has happened there. The backend must be closed.
    fn start_step(&mut self, call: &Call) -> Result<()> {
        let control = self.bridge.control;
        control.start_step()?;
        self.release_expired()?;
        if self.is_untouched {
            // `ast.parse_files` gives aspif to a control past its methods, but only before all else.
            self.notice_all_atoms()?;
        }
        let news = std::mem::take(&mut self.news);
        self.is_step_empty |= news.has_solved;
        let Some(grounder) = self.grounder.as_mut().filter(|grounder| !grounder.has_failed()) else {
            return Ok(());
        };
        catch_up(grounder, news, &mut self.bridge, &mut lock(&self.terms), call)
            .inspect_err(|_| grounder.give_up())
    }

    fn release_expired(&mut self) -> Result<()> {
        let mut expired = self.expiring.extract_if(.., |_| self.news.has_solved);
        expired.try_for_each(|atom| self.bridge.control.assign_external(atom, ExternalValue::Release))
    }

    fn notice_all_atoms(&mut self) -> Result<()> {
        let Unheard { atoms, externals, .. } = &mut self.news;
        let before = atoms.len();
        self.bridge.control.for_each_atom(|symbol, external| {
            atoms.push(symbol);
            externals.extend(external);
        })?;
        if atoms.len() > before {
            (self.is_untouched, self.is_step_empty, self.bridge.dispatcher.may_have_edges) =
                (false, false, true);
        }
        Ok(())
    }

    /// Sends the held rules, before somebody else reads or extends the solver's program.
    pub fn flush(&mut self, obstacle: &Obstacle, call: &Call) -> Result<()> {
        // While the user has the backend open, none are held.
        if !self.bridge.dispatcher.holds_rules() {
            return Ok(());
        }
        self.send(call, |dispatcher, sender| dispatcher.send_as_rules(obstacle, sender))
    }

    /// Makes the solver know of a conflict as early as it would from gringo.
    pub fn reveal_conflict(&mut self, call: &Call) -> Result<()> {
        self.flush(&Obstacle::Inspected, call)?;
        if !self.bridge.dispatcher.holds_lazy() {
            return Ok(());
        }
        self.send(call, |dispatcher, sender| dispatcher.send_violations(sender, call))
    }

    fn send(
        &mut self,
        call: &Call,
        work: impl FnOnce(&mut Dispatcher, &mut Sender<'_>) -> Result<()>,
    ) -> Result<()> {
        self.with_backend_closed(|session| {
            session.commit(|Session { bridge: Bridge { control, atoms, dispatcher, .. }, .. }| {
                control.with_backend(|backend| work(dispatcher, &mut Sender::new(atoms, backend, call)))
            })
        })
    }

    /// Before rules reach clingo past the grounder.
    pub fn make_way(&mut self, call: &Call) -> Result<()> {
        // The user may bring back a symbol that clingo has dropped, as another atom.
        self.with_backend_closed(|session| session.start_step(call))?;
        (self.is_untouched, self.is_step_empty) = (false, false);
        self.flush(&Obstacle::Backend, call)?;
        self.declare_shown()
    }

    pub fn open_backend(&mut self, call: &Call) -> Result<()> {
        if self.open_backends == 0 {
            self.make_way(call)?;
            self.bridge.control.backend()?.open()?;
        }
        self.open_backends += 1;
        Ok(())
    }

    pub fn close_backend(&mut self) -> Result<()> {
        let blocks = self.open_backends;
        self.open_backends = blocks.saturating_sub(1);
        if blocks != 1 {
            return Ok(());
        }
        let backend = self.bridge.control.backend()?;
        self.commit(|session| session.declare_shown().and_then(|()| backend.close()))
    }

    /// Whether the backend has stayed open across a search, and what it gets now is of the next step.
    pub fn is_backend_behind(&mut self) -> bool {
        self.news.has_solved && self.state() == State::BackendOpen
    }

    pub fn backend_atom(&mut self, symbol: Symbol) -> Result<Literal> {
        self.news.atoms.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        let atom = self.bridge.control.backend()?.atom(Some(symbol))?;
        self.news.atoms.push(symbol);
        Ok(atom)
    }

    pub fn backend_external(&mut self, atom: Literal, value: ExternalValue) -> Result<()> {
        self.news.externals.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        self.bridge.control.backend()?.external(atom, value)?;
        self.news.externals.push(atom);
        Ok(())
    }

    pub fn load_aspif(&mut self, paths: &[String], call: &Call) -> Result<()> {
        self.with_backend_closed(|session| {
            session.make_way(call)?;
            session.bridge.dispatcher.may_have_edges = true;
            // clingo passes on what comes before an error, and so must we.
            let loaded = session.bridge.control.load_aspif(paths);
            loaded.and(session.notice_all_atoms())
        })
    }

    pub fn assign_external(&mut self, literal: Literal, value: ExternalValue, call: &Call) -> Result<()> {
        let ours = self.bridge.atoms.ours(literal);
        let is_external =
            ours.zip(self.grounder.as_ref()).is_some_and(|(atom, grounder)| grounder.is_external(atom));
        if ours.is_some() && !is_external {
            // The solver makes an atom of this step external unless it has rules for it.
            self.flush(&Obstacle::KnownHead, call)?;
        }
        self.bridge.control.assign_external(literal, value)?;
        if !is_external && !self.news.has_solved {
            self.news.externals.push(literal);
        }
        Ok(())
    }

    /// Leaves the solver with the whole program. Tells how it got there, and whether we may advise it.
    pub fn end_step(&mut self, call: &Call) -> Result<(Vec<Route>, bool)> {
        let control = self.bridge.control;
        if self
            .grounder
            .as_ref()
            .is_some_and(|grounder| grounder.has_ground_programs() && !grounder.has_failed())
        {
            self.ground(Task::Import, call)?;
        }
        let uncovered = Uncovered::read(control)?;
        self.bridge.dispatcher.check_options(&uncovered)?;
        self.release_expired()?;
        let is_last = self.grounder.is_none();
        self.with_backend_closed(|session| {
            session.commit(|session| {
                session.declare_shown()?;
                let Bridge { atoms, dispatcher, .. } = &mut session.bridge;
                dispatcher.end_step(atoms, &uncovered, is_last, call)
            })
        })?;
        self.news.has_solved = true;
        // Some modes of enumeration rely on the order that the user's heuristic gives.
        let advises = self.bridge.dispatcher.extension.has_lazy_constraints()
            && !self.is_steered
            && !control.option("solver", "heuristic")?.iter().any(|name| name.starts_with("domain"));
        Ok((std::mem::take(&mut self.bridge.dispatcher.routes), advises))
    }
}

/// Lets later rules match what clingo has got from elsewhere, ends the step that it has solved, and takes
/// over what the solver has decided for good.
fn catch_up(
    grounder: &mut Grounder,
    news: Unheard,
    bridge: &mut Bridge,
    terms: &mut Terms,
    call: &Call,
) -> Result<()> {
    let Unheard { atoms: symbols, externals, has_solved } = news;
    if symbols.is_empty() && externals.is_empty() && !has_solved {
        return Ok(());
    }
    let Bridge { control, atoms, names, dispatcher, .. } = bridge;
    let pace = &mut call.pace(TERMS_PER_CHECK);
    call.reserve(symbols.len() * BYTES_PER_ADOPTED_ATOM)?;
    for symbol in symbols {
        let Some(found) = control.find(symbol)? else { continue };
        let Some((signature, arguments)) = terms.import_atom(symbol, grounder.symbols(), pace)? else {
            continue;
        };
        let ours = grounder.declare_row(signature, &arguments, found.is_fact);
        if ours != FACT && atoms.get(ours).is_none() {
            atoms.set(ours, found.literal);
            atoms.remember_name(ours, found.literal);
            dispatcher.adopt(ours);
            names.follow(ours, symbol);
        }
    }
    for ours in externals.into_iter().filter_map(|theirs| atoms.ours(theirs)) {
        grounder.declare_external(ours, ExternalValue::False);
    }
    // clingo has all of that already.
    let ending = if has_solved { Ending::Step } else { Ending::Pause };
    grounder.flush_declarations(&mut Recording::default(), ending)?;
    if has_solved {
        grounder.fix(&names.take_decided()?);
    }
    Ok(())
}
