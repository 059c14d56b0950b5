//! Gives clingo what one call of the grounder has written. The backend must be closed before, and is after.

use std::thread;

use super::atoms::AtomMap;
use super::call::{Call, Pace};
use super::clingo::{self, Backend, Control};
use super::coverage::Uncovered;
use super::directives::Directives;
use super::dispatch::Dispatcher;
use super::naming::{Names, has_text};
use super::recording::{Naming, Recording};
use super::route::Obstacle;
use super::sender::{External, Sender};
use super::terms::{TERMS_PER_CHECK, Terms};
use super::theory::TheoryMap;
use super::{Error, Result};
use crate::Grounder;
use crate::packed::{GroundProgram, Record};
use crate::store::FACT;
use crate::symbol::{Signature, Symbol, Symbols};
use crate::tuning::or_tiny;

/// clingo prints the shown atoms when its backend is closed, and cannot be interrupted in that. This
/// many take it a twentieth of a second.
const NAMES_PER_OPENING: usize = or_tiny(1 << 15, 8);

/// All that ties the grounder's program to clingo's, across calls.
pub(super) struct Bridge {
    pub control: Control,
    pub atoms: AtomMap,
    pub names: Names,
    pub dispatcher: Dispatcher,
    directives: Directives,
    theory: TheoryMap,
}

impl Bridge {
    pub fn new(control: Control, dispatcher: Dispatcher) -> Bridge {
        Bridge {
            control,
            atoms: AtomMap::default(),
            names: Names::new(control),
            dispatcher,
            directives: Directives::new(control),
            theory: TheoryMap::default(),
        }
    }
}

pub(super) struct Transfer<'a> {
    bridge: &'a mut Bridge,
    terms: &'a mut Terms,
    symbols: &'a Symbols,
    call: &'a Call,
    uncovered: &'a Uncovered,
    pace: Pace<'a>,
    /// Closing the backend makes clingo forbid `p` with `-p`. Some options do not take that before the rules, and
    /// it could make clasp drop the rule of an external.
    names_at_once: bool,
}

impl<'a> Transfer<'a> {
    pub fn new(
        bridge: &'a mut Bridge,
        terms: &'a mut Terms,
        symbols: &'a Symbols,
        uncovered: &'a Uncovered,
        call: &'a Call,
    ) -> Transfer<'a> {
        let (pace, names_at_once) = (call.pace(TERMS_PER_CHECK), uncovered.first().is_some());
        Transfer { bridge, terms, symbols, call, uncovered, pace, names_at_once }
    }

    /// After a call that others may follow. `atoms` is the number of atoms of all calls so far. The
    /// rules stay held only if they may still go as clauses, and nothing else is an `obstacle`.
    pub fn send_call(
        mut self,
        mut recording: Recording,
        atoms: i32,
        grounder: &Grounder,
        obstacle: Option<Obstacle>,
    ) -> Result<()> {
        self.bridge.names.declare_predicates(grounder)?;
        self.bridge.dispatcher.hold(&mut recording, atoms);
        let (directives, defined) = (recording.directives, self.bridge.dispatcher.defined_externals());
        self.names_at_once |= !defined.is_empty();
        self.name_and_then(grounder.latest_rows(), Self::name_row, |transfer, backend| {
            transfer.send_theory(&directives, backend)?;
            transfer.show_terms(&directives, Some(grounder), backend)?;
            let mut externals = Vec::new();
            for (atom, value) in externals_of(&directives) {
                match transfer.spell(atom, grounder)?.filter(|_| !defined.contains(&atom)) {
                    Some((predicate, arguments)) => {
                        transfer.bridge.directives.add_external(predicate, arguments, value)?
                    }
                    None => externals.push((atom, value)),
                }
            }
            let Bridge { atoms, dispatcher, .. } = transfer.bridge;
            let sender = &mut Sender::new(atoms, backend, transfer.call);
            match dispatcher.obstacle(transfer.uncovered)?.or(obstacle) {
                Some(obstacle) => dispatcher.send_as_rules(&obstacle, &externals, sender)?,
                None => sender.externals(&externals)?,
            }
            transfer.send_directives(&directives, true, backend)
        })?;
        self.bridge.directives.send(self.symbols, self.call)
    }

    /// After the only call of a program that nobody can look into. It ends the step.
    pub fn send_program(mut self, mut recording: Recording, atoms: i32) -> Result<()> {
        let (control, call) = (self.bridge.control, self.call);
        self.bridge.dispatcher.is_last = true;
        self.bridge.dispatcher.hold(&mut recording, atoms);
        self.names_at_once |= !self.bridge.dispatcher.defined_externals().is_empty();
        let Recording { shown_atoms, directives, naming, .. } = recording;
        control.with_backend(|backend| self.send_theory(&directives, backend))?;
        let planner = self.bridge.dispatcher.planner(self.uncovered, call)?;
        let send = |transfer: &mut Self, plan, backend: &Backend| {
            transfer.show_terms(&directives, None, backend)?;
            transfer.send_directives(&directives, false, backend)?;
            let Bridge { atoms, dispatcher, .. } = transfer.bridge;
            let externals = Vec::from_iter(externals_of(&directives));
            dispatcher.follow(plan, &externals, &mut Sender::new(atoms, backend, call))
        };
        if planner.has_work() {
            // Completion needs no solver, so it runs while the atoms are named.
            let name = || self.name_shown(shown_atoms, naming, |_, _| Ok(()));
            let (plan, named) = beside(!call.is_memory_limited(), || planner.plan(), name);
            named.and_then(|()| control.with_backend(|backend| send(&mut self, plan, backend)))?;
        } else {
            self.name_shown(shown_atoms, naming, |transfer, backend| {
                send(transfer, planner.plan(), backend)
            })?;
        }
        self.bridge.directives.send(self.symbols, call)
    }

    /// Names all items, and does the rest in the last opening of the backend.
    fn name_and_then<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        mut name: impl FnMut(&mut Self, T, &Backend) -> Result<()>,
        rest: impl FnOnce(&mut Self, &Backend) -> Result<()>,
    ) -> Result<()> {
        let (mut items, mut rest) = (items.peekable(), Some(rest));
        let most = if self.names_at_once { usize::MAX } else { NAMES_PER_OPENING };
        while rest.is_some() {
            self.bridge.control.with_backend(|backend| {
                items.by_ref().take(most).try_for_each(|item| name(self, item, backend))?;
                rest.take_if(|_| items.peek().is_none()).map_or(Ok(()), |rest| rest(self, backend))
            })?;
        }
        Ok(())
    }

    fn name(&mut self, symbol: clingo::Symbol, number: i32, backend: &Backend) -> Result<clingo::Literal> {
        let named = backend.atom(Some(symbol))?;
        match number {
            FACT => backend.rule(&[named], &[])?,
            _ => self.bridge.atoms.name(number, named, backend)?,
        }
        Ok(named)
    }

    fn name_row(
        &mut self,
        (predicate, arguments, number): (Signature, &[Symbol], i32),
        backend: &Backend,
    ) -> Result<()> {
        let Transfer { bridge: Bridge { atoms, names, .. }, terms, symbols, pace, .. } = self;
        let symbol = match terms.export_function(predicate, arguments.iter().copied(), symbols, pace) {
            Err(Error::Solver(problem)) if names.is_hidden(predicate) => {
                let atom =
                    if number == FACT { backend.atom(None)? } else { atoms.literal(number, backend)? };
                names.leave_unnamed(predicate, &problem, atom, symbols);
                return if number == FACT { backend.rule(&[atom], &[]) } else { Ok(()) };
            }
            symbol => symbol?,
        };
        let named = self.name(symbol, number, backend)?;
        if number != FACT {
            self.bridge.atoms.remember_name(number, named);
            self.bridge.names.follow(number, symbol);
        }
        Ok(())
    }

    /// The predicate and the arguments of an atom, if a directive of clingo's can refer to it by these.
    fn spell(&mut self, atom: i32, grounder: &Grounder) -> Result<Option<(Signature, Vec<clingo::Symbol>)>> {
        let row = grounder.row_of(atom).filter(|&(predicate, _, _)| has_text(predicate, self.symbols));
        let Some((predicate, arguments, _)) = row else { return Ok(None) };
        match self.terms.export_all(arguments, self.symbols, &mut self.pace) {
            Err(Error::Solver(_)) => Ok(None),
            arguments => Ok(Some((predicate, arguments?))),
        }
    }

    /// `grounder` is given if all of its atoms have names.
    fn show_terms(
        &mut self,
        directives: &GroundProgram,
        grounder: Option<&Grounder>,
        backend: &Backend,
    ) -> Result<()> {
        for record in directives.records() {
            let Record::ShowTerm { term, condition } = record else { continue };
            self.pace.step()?;
            let term = self.terms.export(term, self.symbols, &mut self.pace)?;
            let atom = condition.first().copied().filter(|&atom| atom > 0 && condition.len() == 1);
            let spelt = atom.zip(grounder).map_or(Ok(None), |(atom, grounder)| self.spell(atom, grounder))?;
            let Bridge { atoms, directives, .. } = self.bridge;
            if condition.is_empty() {
                directives.show(term);
            } else if let Some((predicate, arguments)) = spelt {
                directives.show_if(term, predicate, arguments)?;
            } else {
                let unshown = backend.atom(Some(directives.show_unless(term)?))?;
                for &literal in condition {
                    backend.rule(&[unshown], &[atoms.literal(-literal, backend)?])?;
                }
            }
        }
        Ok(())
    }

    fn name_shown(
        &mut self,
        shown: GroundProgram,
        naming: Naming,
        rest: impl FnOnce(&mut Self, &Backend) -> Result<()>,
    ) -> Result<()> {
        let rows = shown
            .records()
            .filter_map(|record| if let Record::ShowAtom(row) = record { Some(row) } else { None });
        let (facts, mut arguments) = (naming == Naming::ShownAsText, Vec::new());
        let mut text = Vec::new();
        for row in rows.clone().filter(|row| facts && row.condition().is_empty()) {
            self.pace.step()?;
            if text.len() > text.capacity() / 4 * 3 && self.call.is_memory_limited() {
                self.call.reserve(4 * text.capacity())?;
                text.reserve(text.capacity());
            }
            self.symbols.write_function(row.read(&mut arguments), &arguments, &mut text);
            text.push(b' ');
        }
        if let Some(text) = text.strip_suffix(b" ") {
            let control = self.bridge.control;
            let symbol = control.clingo.function(&String::from_utf8_lossy(text), &[], false)?;
            control.with_backend(|backend| self.name(symbol, FACT, backend))?;
        }
        drop(text);
        self.name_and_then(
            rows.filter(|row| !facts || !row.condition().is_empty()),
            |transfer, row, backend| {
                let Transfer { terms, symbols, pace, .. } = transfer;
                let symbol = terms.export_function(
                    row.read(&mut arguments),
                    arguments.iter().copied(),
                    symbols,
                    pace,
                )?;
                transfer.name(symbol, row.condition().first().copied().unwrap_or(FACT), backend).map(drop)
            },
            rest,
        )
    }

    fn send_theory(&mut self, directives: &GroundProgram, backend: &Backend) -> Result<()> {
        let Bridge { atoms, theory, .. } = self.bridge;
        let sender = &mut Sender::new(atoms, backend, self.call);
        directives
            .records()
            .try_for_each(|record| self.pace.step().and_then(|()| theory.send(record, self.symbols, sender)))
    }

    /// All but externals and shown terms. `names_all` tells whether clingo has an atom for each fact, and other steps may follow.
    fn send_directives(
        &mut self,
        directives: &GroundProgram,
        names_all: bool,
        backend: &Backend,
    ) -> Result<()> {
        let may_add_variables = self.uncovered.enumerating_variables(self.bridge.control)?.is_none();
        let Transfer { bridge: Bridge { atoms, control, .. }, terms, symbols, call, pace, .. } = self;
        let (mut sender, mut arguments) = (Sender::new(atoms, backend, call), Vec::new());
        for record in directives.records() {
            match record {
                Record::Edge { from, to, condition }
                    if names_all && may_add_variables && !condition.is_empty() =>
                {
                    sender.distinct_edge(from, to, condition)?
                }
                // Only projected atoms can be consequences.
                Record::ProjectFact(row) if names_all => {
                    let predicate = row.read(&mut arguments);
                    let found =
                        match terms.export_function(predicate, arguments.iter().copied(), symbols, pace) {
                            Err(Error::Solver(_)) => None,
                            fact => control.find(fact?)?,
                        };
                    backend.project(found.map(|found| found.literal).as_slice())?;
                }
                Record::ProjectFact(_) => backend.project(&[])?,
                _ => sender.directive(record)?,
            }
        }
        Ok(())
    }
}

fn externals_of(directives: &GroundProgram) -> impl Iterator<Item = External> {
    directives.records().filter_map(|record| match record {
        Record::External { atom, value } => Some((atom, value)),
        _ => None,
    })
}

/// Does two pieces of work at once if that is wanted, and the system grants a thread.
fn beside<A: Send, B>(
    wants_thread: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B,
) -> (A, B) {
    let (mut first, mut result) = (Some(first), None);
    let mut run_first = || result = result.take().or_else(|| first.take().map(|first| first()));
    let other = thread::scope(|scope| {
        _ = wants_thread.then(|| thread::Builder::new().spawn_scoped(scope, &mut run_first));
        second()
    });
    run_first();
    (result.expect("it has run on one thread or the other"), other)
}
