//! Gives clingo what the engine has written, and keeps what ties the two together across calls.

use asp_ground::Grounder;
use hashbrown::HashMap;

use crate::atoms::AtomMap;
use crate::clingo::{self, Backend, Control, Symbol};
use crate::failure::Result;
use crate::naming::Names;
use crate::pulse::Pulse;
use crate::recording::Recording;
use crate::sender::{send_directive, send_rules};
use crate::symbols::Converter;
use crate::theory::TheoryMap;

/// Signals are looked at after naming this many atoms, which takes about a tenth of a second.
const NAMES_PER_CHECK: usize = 1 << 16;

pub struct Handover {
    pub control: Control,
    pub atoms: AtomMap,
    pub names: Names,
    /// Our atom for each of clingo's that is or was external.
    pub externals: HashMap<i32, i32>,
    theory: TheoryMap,
}

impl Handover {
    pub fn new(control: Control) -> Handover {
        let (atoms, names, externals, theory) = Default::default();
        Handover { control, atoms, names, externals, theory }
    }

    /// After a call that others may follow. Anything may be asked for, so every atom is named.
    pub fn send_step(&mut self, mut recording: Recording, grounder: &Grounder, pulse: &Pulse) -> Result<()> {
        let mut converter = Converter::default();
        let named = grounder.latest_atoms().map(|atom| Ok((converter.symbol(atom.term)?, atom.number)));
        let named = named.collect::<clingo::Result<Vec<_>>>()?;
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
        self.control.with_backend(|backend| self.send(named, recording, backend, pulse))?;
        self.externals.extend(declared.iter().filter_map(|&(atom, _)| Some((self.atoms.get(atom)?, atom))));
        Ok(self.names.declare_externals(&externals, self.control)?)
    }

    /// After the only call of a program that nobody can look into. Only the shown atoms are named.
    pub fn send_program(&mut self, mut recording: Recording, pulse: &Pulse) -> Result<()> {
        let named = std::mem::take(&mut recording.shown_atoms);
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
        send_rules(recording.rules, atoms, backend, pulse)?;
        for directive in recording.directives {
            send_directive(directive, atoms, backend)?;
        }
        for (atom, value) in recording.externals {
            backend.external(atoms.literal(atom, backend)?, value as i32)?;
        }
        Ok(self.names.name_terms(recording.shown_terms, atoms, backend)?)
    }

    /// Runs before every solve call, after which the solver must have the whole program.
    pub fn before_solve(&mut self, _pulse: &Pulse) -> Result<()> {
        Ok(())
    }

    /// Runs before the user opens the backend, or clingo reads a ground program.
    pub fn before_backend(&mut self, _pulse: &Pulse) -> Result<()> {
        Ok(())
    }

    /// Runs before an observer or another backend is registered, which must see all later rules.
    pub fn before_observer(&mut self, _pulse: &Pulse) -> Result<()> {
        Ok(())
    }
}
