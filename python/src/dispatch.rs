//! Holds the rules of a step until it is solved, and sends them as rules or as clauses.

use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use asp_ground::lazy::Constraint;
use hashbrown::HashSet;

use crate::atoms::AtomMap;
use crate::clauses::Link;
use crate::clingo::{Backend, Control};
use crate::extension::{Delivery, Extension};
use crate::failure::Result;
use crate::plan::Plan;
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
    planning: Option<JoinHandle<Plan>>,
    delivery: Delivery,
    /// Registered when it is first needed. clingo keeps its address.
    extension: Option<Arc<Extension>>,
}

#[derive(Default)]
struct Held {
    program: Program,
    externals: HashSet<i32>,
    theory_atoms: Vec<i32>,
    /// Whether an external, or an atom that the solver has, is given rules.
    has_known_head: bool,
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
            planning: None,
            delivery,
            extension,
        }
    }

    /// Takes the rules of a call. If they are the last, a second thread starts on them at once.
    pub fn hold(&mut self, addition: Addition) {
        let Addition { program, lazy, externals, theory_atoms, atoms } = addition;
        self.new_atoms.end = self.new_atoms.end.max(atoms + 1);
        self.delivery.constraints.extend(lazy);
        self.held.theory_atoms.extend(theory_atoms);
        self.held.externals.extend(externals);
        let is_known = |head: &i32| *head < self.new_atoms.start || self.held.externals.contains(head);
        let may_know = self.new_atoms.start > 1 || !self.held.externals.is_empty();
        self.held.has_known_head |=
            may_know && program.rules.iter().any(|(_, rule)| rule.heads().iter().any(is_known));
        self.held.program.append(program);
        if self.is_last && self.obstacle().is_none() && self.wish.admits(self.held.program.size()) {
            self.planning = Some(thread::spawn(self.planner()));
        }
    }

    /// Why the held rules go as they are, whatever else the step brings.
    fn obstacle(&self) -> Option<Reason> {
        match () {
            () if self.wish == Wish::Rules => Some(Reason::Asked),
            () if self.is_observed => Some(Reason::Observed),
            () => self.held.has_known_head.then_some(Reason::KnownHead),
        }
    }

    /// Sends the rules that are sure to go as rules. They decide which atoms the solver reports as
    /// external, and an observer expects them now.
    pub fn send_if_sure(&mut self, atoms: &mut AtomMap, backend: &Backend, pulse: &Pulse) -> Result<()> {
        self.obstacle().map_or(Ok(()), |reason| self.send_as_rules(reason, atoms, backend, pulse))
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
        let plan = match self.planning.take() {
            Some(thread) => Some(thread.join().unwrap_or_else(|panic| resume_unwind(panic))),
            None => self.wish.admits(self.held.program.size()).then(|| self.planner()()),
        };
        match plan {
            Some(plan) => self.control.with_backend(|backend| self.follow(plan, atoms, backend, pulse))?,
            None => self.flush(Reason::Small, atoms, pulse)?,
        }
        self.deliver(atoms)
    }

    /// The propagator, once something has needed it.
    pub fn extension(&self) -> Option<&Extension> {
        self.extension.as_deref()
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

    /// Takes what is held, for work that any thread can do.
    fn planner(&mut self) -> impl FnOnce() -> Plan + Send + use<> {
        let foreign: Vec<i32> = self.held.externals.iter().chain(&self.held.theory_atoms).copied().collect();
        let (new_atoms, wish) = (self.new_atoms.clone(), self.wish);
        let program = self.release();
        move || Plan::new(program, new_atoms, &foreign, wish)
    }

    fn follow(&mut self, plan: Plan, atoms: &mut AtomMap, backend: &Backend, pulse: &Pulse) -> Result<()> {
        self.routes.push(plan.route);
        Sender::new(atoms, backend, pulse).program(plan.rules)?;
        let Some(step) = plan.clauses else { return Ok(()) };
        // The backend must leave a completed atom open, for the clauses to tie it down.
        let mut chosen = Vec::new();
        for ours in step.new_atoms().chain(step.old_atoms()) {
            match atoms.get(ours) {
                Some(theirs) => {
                    self.delivery.links.push(Link { ours, theirs });
                    chosen.extend(step.defines(ours).then_some(theirs));
                }
                None if step.defines(ours) => atoms.mark_as_completed(ours),
                None => {}
            }
        }
        self.delivery.step = Some(step);
        // Under `--trans-ext`, clasp never gets past an empty choice.
        if !chosen.is_empty() {
            backend.rule(true, &chosen, &[])?;
        }
        Ok(())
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
                self.control.register(&*extension, !delivery.constraints.is_empty())?;
                self.extension.insert(extension)
            }
        };
        extension.deliver(delivery);
        Ok(())
    }
}
