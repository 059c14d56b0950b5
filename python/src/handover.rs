//! Gives clingo what the engine has written, and keeps what ties the two together across calls.

use asp_ground::Grounder;
use hashbrown::HashMap;

use crate::atoms::AtomMap;
use crate::clingo::{self, Backend, Control, Symbol};
use crate::dispatch::{Addition, Dispatcher};
use crate::failure::Result;
use crate::naming::Names;
use crate::pulse::Pulse;
use crate::recording::Recording;
use crate::route::{Reason, Wish};
use crate::sender::send_directive;
use crate::symbols::Converter;
use crate::theory::{TheoryMap, TheoryStatement};

/// Signals are looked at after naming this many atoms, which takes about a tenth of a second.
const NAMES_PER_CHECK: usize = 1 << 16;

pub struct Handover {
    pub control: Control,
    pub atoms: AtomMap,
    pub names: Names,
    /// Our atom for each of clingo's that is or was external.
    pub externals: HashMap<i32, i32>,
    pub dispatcher: Dispatcher,
    theory: TheoryMap,
}

impl Handover {
    pub fn new(control: Control, wish: Wish) -> Handover {
        let (atoms, names, externals, theory) = Default::default();
        Handover { control, atoms, names, externals, dispatcher: Dispatcher::new(control, wish), theory }
    }

    /// An observer would miss a lazy constraint.
    pub fn recording(&self) -> Recording {
        Recording::new(!self.dispatcher.is_observed)
    }

    /// After a call that others may follow. Anything may be asked for, so every atom is named.
    /// `atoms` is the number of atoms of all calls so far.
    pub fn send_step(
        &mut self,
        mut recording: Recording,
        atoms: i32,
        grounder: &Grounder,
        pulse: &Pulse,
    ) -> Result<()> {
        let mut converter = Converter::default();
        let named = grounder.latest_atoms().map(|atom| Ok((converter.symbol(atom.term)?, atom.number)));
        let named = named.collect::<clingo::Result<Vec<_>>>()?;
        let addition = take_addition(&mut recording, atoms);
        let mut externals = Vec::new();
        let declared = std::mem::take(&mut recording.externals);
        for &(number, value) in &declared {
            match grounder.atom(number) {
                Some(atom) => externals.push((converter.symbol(atom.term)?, value)),
                None => recording.externals.push((number, value)),
            }
        }

        self.names.declare_predicates(grounder, self.control)?;
        self.names.follow(&named);
        self.dispatcher.hold(addition);
        self.control.with_backend(|backend| self.send(named, recording, backend, pulse))?;
        self.externals.extend(declared.iter().filter_map(|&(atom, _)| Some((self.atoms.get(atom)?, atom))));
        Ok(self.names.declare_externals(&externals, self.control)?)
    }

    /// After the only call of a program that nobody can look into. Only the shown atoms are named.
    pub fn send_program(&mut self, mut recording: Recording, atoms: i32, pulse: &Pulse) -> Result<()> {
        self.dispatcher.is_last = true;
        self.dispatcher.hold(take_addition(&mut recording, atoms));
        let named = recording.take_shown_atoms()?;
        self.control.with_backend(|backend| self.send(named, recording, backend, pulse))
    }

    fn send(
        &mut self,
        named: Vec<(Symbol, Option<i32>)>,
        recording: Recording,
        backend: &Backend,
        pulse: &Pulse,
    ) -> Result<()> {
        let atoms = &mut self.atoms;
        for some in named.chunks(NAMES_PER_CHECK) {
            self.names.name(some, atoms, backend)?;
            pulse.check()?;
        }
        drop(named);
        for statement in recording.theory {
            self.theory.send(statement, atoms, backend)?;
        }
        self.dispatcher.send_if_sure(atoms, backend, pulse)?;
        for directive in recording.directives {
            send_directive(directive, atoms, backend)?;
        }
        for (atom, value) in recording.externals {
            backend.external(atoms.literal(atom, backend)?, value as i32)?;
        }
        Ok(self.names.name_terms(recording.shown_terms, atoms, backend)?)
    }

    /// Runs before every solve call, after which the solver must have the whole program.
    pub fn before_solve(&mut self, pulse: &Pulse) -> Result<()> {
        self.dispatcher.end_step(&mut self.atoms, pulse)
    }

    /// Runs before the user opens the backend, or clingo reads a ground program.
    pub fn before_backend(&mut self, pulse: &Pulse) -> Result<()> {
        self.dispatcher.flush(Reason::Backend, &mut self.atoms, pulse)
    }

    /// Runs before an observer or another backend is registered, which must see all later rules.
    pub fn before_observer(&mut self, pulse: &Pulse) -> Result<()> {
        self.dispatcher.is_observed = true;
        self.dispatcher.flush(Reason::Observed, &mut self.atoms, pulse)
    }
}

fn take_addition(recording: &mut Recording, atoms: i32) -> Addition {
    Addition {
        program: std::mem::take(&mut recording.program),
        lazy: std::mem::take(&mut recording.lazy),
        externals: recording.externals.iter().map(|&(atom, _)| atom).collect(),
        theory_atoms: recording.theory.iter().filter_map(TheoryStatement::atom).collect(),
        atoms,
    }
}
