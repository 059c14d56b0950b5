//! Holds the rules of a step until it is solved, and sends them as rules or as clauses.

use std::ops::Range;
use std::sync::Arc;

use asp_ground::lazy::Constraint;
use hashbrown::HashSet;

use crate::atoms::AtomMap;
use crate::clauses::{self, Link, Partition};
use crate::clingo::{Backend, Control};
use crate::extension::{Delivery, Extension};
use crate::failure::Result;
use crate::pulse::Pulse;
use crate::route::{Reason, Route, Wish};
use crate::rules::Program;
use crate::sender::Sender;

pub struct Dispatcher {
    control: Control,
    wish: Wish,
    /// Whether something reads the ground program on its way to the solver.
    pub is_observed: bool,
    /// Whether no step can follow.
    pub is_last: bool,
    /// The routes that nobody has been told of yet.
    pub routes: Vec<Route>,
    held: Held,
    /// The atoms that have come since rules were last sent.
    new_atoms: Range<i32>,
    delivery: Delivery,
    /// Registered when it is first needed. clingo keeps its address.
    extension: Option<Arc<Extension>>,
}

#[derive(Default)]
struct Held {
    program: Program,
    externals: HashSet<i32>,
    theory_atoms: Vec<i32>,
}

/// What one call of the engine adds to a step.
pub struct Addition {
    pub program: Program,
    pub lazy: Vec<Constraint>,
    pub externals: Vec<i32>,
    pub theory_atoms: Vec<i32>,
    /// The number of atoms of all calls so far.
    pub atoms: i32,
}

impl Dispatcher {
    pub fn new(control: Control, wish: Wish) -> Dispatcher {
        let (routes, held, delivery, extension) = Default::default();
        Dispatcher {
            control,
            wish,
            is_observed: false,
            is_last: false,
            routes,
            held,
            new_atoms: 1..1,
            delivery,
            extension,
        }
    }

    /// Takes rules. Those that are sure to go as rules go at once, since they decide which atoms the
    /// solver reports as external, and an observer expects them now.
    pub fn add(
        &mut self,
        addition: Addition,
        atoms: &mut AtomMap,
        backend: &Backend,
        pulse: &Pulse,
    ) -> Result<()> {
        let Addition { program, lazy, externals, theory_atoms, atoms: count } = addition;
        self.new_atoms.end = self.new_atoms.end.max(count + 1);
        self.delivery.constraints.extend(lazy);
        self.held.theory_atoms.extend(theory_atoms);
        self.held.externals.extend(externals);
        let is_known = |head: &i32| *head < self.new_atoms.start || self.held.externals.contains(head);
        let may_know = self.new_atoms.start > 1 || !self.held.externals.is_empty();
        let reason = match () {
            () if self.wish == Wish::Rules => Some(Reason::Asked),
            () if self.is_observed => Some(Reason::Observed),
            () if may_know && program.rules.iter().any(|(_, rule)| rule.heads().iter().any(is_known)) => {
                Some(Reason::KnownHead)
            }
            () => None,
        };
        self.held.program.append(program);
        reason.map_or(Ok(()), |reason| self.send_as_rules(reason, atoms, backend, pulse))
    }

    /// Notes that the solver has got this atom from elsewhere. No rules may be held.
    pub fn adopt(&mut self, atom: i32) {
        let next = self.new_atoms.end.max(atom + 1);
        self.new_atoms = next..next;
    }

    /// Sends what is held, before somebody else reads or extends the solver's program.
    pub fn flush(&mut self, reason: Reason, atoms: &mut AtomMap, pulse: &Pulse) -> Result<()> {
        if self.held.program.size() == 0 {
            self.release();
            return Ok(());
        }
        self.control.with_backend(|backend| self.send_as_rules(reason, atoms, backend, pulse))
    }

    /// Leaves the solver with the whole program.
    pub fn end_step(&mut self, atoms: &mut AtomMap, pulse: &Pulse) -> Result<()> {
        let size = self.held.program.size();
        match self.wish.against_size(size).or((size == 0).then_some(Reason::Small)) {
            Some(reason) => self.flush(reason, atoms, pulse)?,
            None => self.control.with_backend(|backend| self.send_either_way(atoms, backend, pulse))?,
        }
        self.deliver(atoms)
    }

    /// Gives up what is held. Its atoms are old from now on.
    fn release(&mut self) -> Program {
        self.new_atoms.start = self.new_atoms.end;
        std::mem::take(&mut self.held).program
    }

    fn send_as_rules(
        &mut self,
        reason: Reason,
        atoms: &mut AtomMap,
        backend: &Backend,
        pulse: &Pulse,
    ) -> Result<()> {
        let program = self.release();
        self.routes.extend((program.size() > 0).then_some(Route::Rules(reason)));
        Sender::new(atoms, backend, pulse).program(program)
    }

    fn send_either_way(&mut self, atoms: &mut AtomMap, backend: &Backend, pulse: &Pulse) -> Result<()> {
        let Held { program, externals, theory_atoms } = &self.held;
        let foreign: Vec<i32> = externals.iter().chain(theory_atoms).copied().collect();
        let partition = Partition::new(&program.rules, self.new_atoms.clone(), &foreign);
        let route = self.wish.route(program.size(), partition.kept_size(&program.rules));
        if let Route::Rules(reason) = route {
            return self.send_as_rules(reason, atoms, backend, pulse);
        }
        self.routes.push(route);
        let (new_atoms, program) = (self.new_atoms.clone(), self.release());
        let mut sender = Sender::new(atoms, backend, pulse);
        partition.each_kept_rule(&program.rules, |rule| sender.rule(rule))?;
        let step = clauses::complete(program, &partition);

        // The backend must leave a completed atom open, for the clauses to tie it down.
        let (first_new, mut chosen) = (new_atoms.start, Vec::new());
        for ours in new_atoms.chain(step.old_atoms()) {
            match atoms.get(ours) {
                Some(theirs) => {
                    self.delivery.links.push(Link { ours, theirs });
                    chosen.extend((!partition.keeps(ours)).then_some(theirs));
                }
                None if ours >= first_new => atoms.mark_as_completed(ours),
                None => {}
            }
        }
        self.delivery.step = Some(step);
        Ok(backend.rule(true, &chosen, &[])?)
    }

    fn deliver(&mut self, atoms: &mut AtomMap) -> Result<()> {
        let mut delivery = Delivery { is_last: self.is_last, ..std::mem::take(&mut self.delivery) };
        delivery.links.extend(atoms.take_revived().into_iter().map(|(ours, theirs)| Link { ours, theirs }));
        let linked = delivery.step.as_ref().map_or(0..0, |step| step.new_atoms());
        let read =
            delivery.constraints.iter().flat_map(Constraint::atoms).filter(|atom| !linked.contains(atom));
        delivery.links.extend(read.filter_map(|ours| Some(Link { ours, theirs: atoms.get(ours)? })));
        if delivery.links.is_empty() && delivery.step.is_none() && delivery.constraints.is_empty() {
            return Ok(());
        }
        let extension = match &self.extension {
            Some(extension) => extension,
            None => {
                let extension = Arc::new(Extension::default());
                self.control.register(&*extension)?;
                self.extension.insert(extension)
            }
        };
        extension.deliver(delivery);
        Ok(())
    }
}
