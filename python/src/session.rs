//! The engine's side of one `Control`, kept in step with clingo's.
//!
//! What clingo's user does between two calls of `ground` only matters to the engine if there is a
//! second one. So it catches up then, and a program in one shot pays nothing for it.

use std::io;

use asp_ground::{Backend, Diagnostic, ExternalValue, Grounder, Options, Statement, Statistics, Value};

use crate::clingo::{self, Status, Symbol};
use crate::failure::Result;
use crate::functions::{Callables, Functions};
use crate::handover::Handover;
use crate::pulse::Pulse;
use crate::recording::Audience;
use crate::route::Route;
use crate::symbols::{self, Converter};

pub struct Session {
    /// `None` once the last call has used it up.
    grounder: Option<Grounder>,
    options: Options,
    functions: Functions,
    pub handover: Handover,
    /// Whether clingo has solved since the engine ended a step.
    has_solved: bool,
    /// Whether clingo may have cleaned up since the engine heard of it.
    may_have_cleaned_up: bool,
    /// Whether the engine was told of atoms or externals that clingo has already. It would repeat them.
    has_echoes: bool,
    /// Whether a hand-over has stopped halfway.
    is_torn: bool,
    /// The warnings and infos that nobody has been given yet.
    pub diagnostics: Vec<Diagnostic>,
}

/// Takes what clingo has already.
struct Echoes;

impl Backend for Echoes {
    fn statement(&mut self, _: Statement<'_>) -> io::Result<()> {
        Ok(())
    }
}

fn live(grounder: &mut Option<Grounder>) -> clingo::Result<&mut Grounder> {
    grounder.as_mut().ok_or_else(|| clingo::Error("the program has ended".into()))
}

/// A hand-over that fails has left the solver with a part of the program, so no other may follow it.
fn whole_or_torn(is_torn: &mut bool, hand_over: impl FnOnce() -> Result<()>) -> Result<()> {
    if std::mem::replace(is_torn, true) {
        let message = "an earlier call has stopped halfway, so the solver has only a part of the program";
        return Err(clingo::Error(message.into()).into());
    }
    hand_over().inspect(|()| *is_torn = false)
}

impl Session {
    pub fn new(grounder: Grounder, options: Options, handover: Handover) -> Session {
        Session {
            grounder: Some(grounder),
            options,
            functions: Functions::default(),
            handover,
            has_solved: false,
            may_have_cleaned_up: false,
            has_echoes: false,
            is_torn: false,
            diagnostics: Vec::new(),
        }
    }

    pub fn grounder(&mut self) -> Result<&mut Grounder> {
        Ok(live(&mut self.grounder)?)
    }

    pub fn constant(&mut self, name: &str, callables: Callables, pulse: &Pulse) -> Result<Option<Symbol>> {
        let grounder = live(&mut self.grounder)?;
        self.functions.lend(callables, grounder, pulse);
        let symbol = grounder.constant(name).map(|term| Converter::default().symbol(term));
        self.functions.withdraw();
        Ok(symbol.transpose()?)
    }

    /// Those that clingo's symbols can hold.
    pub fn constants(&mut self, callables: Callables, pulse: &Pulse) -> Result<Vec<(String, Symbol)>> {
        let grounder = live(&mut self.grounder)?;
        self.functions.lend(callables, grounder, pulse);
        let convert = |(name, term): (&str, _)| Some((name.into(), Converter::default().symbol(term).ok()?));
        let constants = grounder.constants().into_iter().filter_map(convert).collect();
        self.functions.withdraw();
        Ok(constants)
    }

    /// Unless the audience is anyone, nothing may follow.
    pub fn ground(
        &mut self,
        parts: &[(&str, &[Value])],
        callables: Callables,
        audience: Audience,
        pulse: &Pulse,
    ) -> Result<Statistics> {
        let mut options = self.options.clone().monitor(pulse.monitor());
        if !callables.is_empty() {
            // clingo calls functions on the calling thread.
            options = options.threads(1);
        }
        self.functions.lend(callables, live(&mut self.grounder)?, pulse);
        let result = match audience {
            Audience::Anyone => self.ground_step(parts, &options, pulse),
            _ => self.ground_program(parts, audience, &options, pulse),
        };
        self.functions.withdraw();
        result
    }

    fn ground_step(
        &mut self,
        parts: &[(&str, &[Value])],
        options: &Options,
        pulse: &Pulse,
    ) -> Result<Statistics> {
        self.catch_up()?;
        let grounder = live(&mut self.grounder)?;
        if std::mem::take(&mut self.has_echoes) {
            self.diagnostics.extend(grounder.ground(&[], &mut Echoes, options)?.diagnostics);
        }
        let mut recording = self.handover.recording();
        let grounded = grounder.ground(parts, &mut recording, options)?;
        self.diagnostics.extend(grounded.diagnostics);
        let atoms = grounded.statistics.atoms as i32;
        whole_or_torn(&mut self.is_torn, || self.handover.send_step(recording, atoms, grounder, pulse))?;
        Ok(grounded.statistics)
    }

    fn ground_program(
        &mut self,
        parts: &[(&str, &[Value])],
        audience: Audience,
        options: &Options,
        pulse: &Pulse,
    ) -> Result<Statistics> {
        let grounder = self.grounder.take().expect("the functions were lent to it");
        let mut recording = self.handover.recording().for_audience(audience);
        let grounding = grounder.ground_last(parts, &mut recording, &options.clone().only_needed(true))?;
        self.diagnostics.extend_from_slice(grounding.diagnostics());
        let statistics = grounding.statistics().clone();
        // The solver can use the tables' memory.
        drop(grounding);
        whole_or_torn(&mut self.is_torn, || {
            self.handover.send_program(recording, statistics.atoms as i32, pulse)
        })?;
        Ok(statistics)
    }

    /// Ends the step that clingo has solved, and takes over what the solver has decided for good.
    fn catch_up(&mut self) -> Result<()> {
        let grounder = live(&mut self.grounder)?;
        let Handover { control, names, .. } = &mut self.handover;
        if std::mem::take(&mut self.has_solved) {
            grounder.end_step(&mut Echoes)?;
            self.has_echoes = false;
        }
        if std::mem::take(&mut self.may_have_cleaned_up) {
            control.clean_up_if_enabled()?;
            grounder.fix(&names.take_decided(*control)?);
        }
        Ok(())
    }

    /// Tells how the step has reached the solver.
    pub fn before_solve(&mut self, pulse: &Pulse) -> Result<Vec<Route>> {
        (self.has_solved, self.may_have_cleaned_up) = (true, true);
        whole_or_torn(&mut self.is_torn, || self.handover.before_solve(pulse))?;
        Ok(std::mem::take(&mut self.handover.dispatcher.routes))
    }

    pub fn before_backend(&mut self, pulse: &Pulse) -> Result<()> {
        // The user may bring back a symbol that clingo has dropped, as another atom.
        self.catch_up()?;
        whole_or_torn(&mut self.is_torn, || self.handover.before_backend(pulse))
    }

    pub fn before_observer(&mut self, pulse: &Pulse) -> Result<()> {
        whole_or_torn(&mut self.is_torn, || self.handover.before_observer(pulse))
    }

    pub fn after_cleanup(&mut self) {
        self.may_have_cleaned_up = true;
    }

    /// Lets later rules match the symbols that clingo has got from elsewhere.
    pub fn adopt_atoms(&mut self, symbols: &[Symbol]) -> Result<()> {
        let grounder = live(&mut self.grounder)?;
        let Handover { control, atoms, names, dispatcher, .. } = &mut self.handover;
        for &symbol in symbols {
            let value = symbols::value(symbol)?;
            // What the engine refuses is no atom, such as a number, so no rule could match it.
            match control.status(symbol)? {
                Status::Absent => {}
                Status::Fact => _ = grounder.declare_fact(&value),
                Status::Atom(theirs) => {
                    if let Ok(Some(ours)) = grounder.declare_atom(&value)
                        && atoms.get(ours).is_none()
                    {
                        atoms.set(ours, theirs);
                        dispatcher.adopt(ours);
                        names.follow(&[(symbol, Some(ours))]);
                    }
                }
            }
            self.has_echoes = true;
        }
        Ok(())
    }

    /// Lets later steps give rules to adopted atoms that are external for clingo.
    pub fn adopt_externals(&mut self, symbols: &[Symbol]) -> Result<()> {
        let grounder = live(&mut self.grounder)?;
        for &symbol in symbols {
            let Some(ours) = grounder.find(&symbols::value(symbol)?).and_then(|atom| atom.number) else {
                continue;
            };
            if grounder.declare_external(ours, ExternalValue::False) {
                self.handover.externals.extend(self.handover.atoms.get(ours).map(|theirs| (theirs, ours)));
                self.has_echoes = true;
            }
        }
        Ok(())
    }

    /// An external's value only concerns the solver, but its release also ends its right to rules.
    pub fn after_release(&mut self, theirs: i32) {
        if let (Some(grounder), Some(ours)) = (&mut self.grounder, self.handover.externals.remove(&theirs)) {
            self.has_echoes |= grounder.assign_external(ours, ExternalValue::Release);
        }
    }
}
