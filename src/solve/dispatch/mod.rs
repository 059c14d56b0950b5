//! Holds the rules that may go as clauses until their step is solved, and sends all others at once.

mod expansion;
mod plan;

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashSet;

use super::atoms::AtomMap;
use super::call::Call;
use super::clingo::Control;
use super::coverage::Uncovered;
use super::extension::{Delivery, Extension};
use super::route::{Handover, Obstacle, Route};
use super::sender::Sender;
use super::{Error, Result};
use crate::completion::{Completed, RuleSet};
use crate::lazy::Constraint;
use crate::packed::{GroundProgram, Record};
use expansion::Expansion;
use plan::{Plan, Planner};

/// What completion allocates at most, for each word of the rules and for each atom.
const COMPLETION_BYTES_PER_WORD: usize = 24;
const COMPLETION_BYTES_PER_ATOM: usize = 64;
/// What linking an atom to the solver's takes, with room to double.
const LINK_BYTES_PER_ATOM: usize = 24;

pub(super) struct Dispatcher {
    control: Control,
    pub handover: Handover,
    /// Whether something reads the ground program on its way to the solver.
    pub is_observed: bool,
    /// In any step so far.
    pub may_have_edges: bool,
    pub has_projection: bool,
    /// The routes that nobody has been told of yet.
    pub routes: Vec<Route>,
    held: Held,
    /// The atoms that have come since rules were last sent.
    new_atoms: Range<i32>,
    delivery: Delivery,
    /// clingo keeps its address, once it is registered.
    pub extension: Arc<Extension>,
    is_registered: bool,
}

#[derive(Default)]
struct Held {
    rules: RuleSet,
    externals: HashSet<i32>,
    /// Whether an external, or an atom that the solver has, is given rules.
    has_known_head: bool,
}

impl Dispatcher {
    pub fn new(control: Control, extension: Arc<Extension>, is_observed: bool) -> Dispatcher {
        Dispatcher {
            control,
            handover: Handover::Auto,
            is_observed,
            may_have_edges: false,
            has_projection: false,
            routes: Vec::new(),
            held: Held::default(),
            new_atoms: 1..1,
            delivery: Delivery::default(),
            extension,
            is_registered: false,
        }
    }

    /// An observer would miss a lazy constraint.
    pub fn takes_lazy(&self, uncovered: &Uncovered) -> bool {
        !self.is_observed && uncovered.first().is_none()
    }

    pub fn held_bytes(&self) -> usize {
        self.held.rules.size() * size_of::<i32>()
    }

    /// Takes the rules of a call. `atoms` is the number of atoms of all calls so far.
    pub fn hold(&mut self, rules: RuleSet, lazy: Vec<Constraint>, directives: &GroundProgram, atoms: i32) {
        self.new_atoms.end = self.new_atoms.end.max(atoms + 1);
        self.delivery.constraints.extend(lazy);
        let (externals_before, held) = (self.held.externals.len(), &mut self.held);
        for record in directives.records() {
            match record {
                Record::External { atom, .. } => _ = held.externals.insert(atom),
                Record::Edge { .. } => self.may_have_edges = true,
                Record::Project(_) | Record::ProjectFact(_) => self.has_projection = true,
                _ => {}
            }
        }
        let is_known = |head: &i32| *head < self.new_atoms.start || held.externals.contains(head);
        let has_known_head = |set: &RuleSet| set.rules.iter().any(|rule| rule.heads().iter().any(is_known));
        held.has_known_head |= (self.new_atoms.start > 1 || !held.externals.is_empty())
            && has_known_head(&rules)
            || held.externals.len() > externals_before && has_known_head(&held.rules);
        held.rules.append(rules);
    }

    /// Why the held rules go as they are, whatever else the step brings. This is the allow-list: rules
    /// that pass it go as clauses unless their cycles are in the way.
    pub fn obstacle(&self, uncovered: &Uncovered) -> Result<Option<Obstacle>> {
        let size = self.held.rules.size();
        Ok(Some(match uncovered.first() {
            Some(option) => Obstacle::Option(option),
            None if self.handover == Handover::Rules => Obstacle::Asked,
            None if self.is_observed => Obstacle::Observed,
            None if size == 0 || self.handover.is_too_small(size) => Obstacle::Small,
            None if self.may_have_edges => Obstacle::Edges,
            None if self.control.has_theory_atoms()? => Obstacle::TheoryAtoms,
            None if self.held.has_known_head => Obstacle::KnownHead,
            None if self.has_projection && self.seeks_consequences()? => Obstacle::ProjectedConsequences,
            None => return Ok(None),
        }))
    }

    fn seeks_consequences(&self) -> Result<bool> {
        let modes = self.control.option("solve", "enum_mode")?;
        Ok(modes.iter().any(|mode| ["brave", "cautious", "query"].contains(&mode.as_str())))
    }

    /// Notes that the solver has got this atom from elsewhere. No rules may be held.
    pub fn adopt(&mut self, atom: i32) {
        let next = self.new_atoms.end.max(atom + 1);
        self.new_atoms = next..next;
    }

    /// Gives up what is held. Its atoms are old from now on.
    fn release(&mut self) -> Held {
        self.new_atoms.start = self.new_atoms.end;
        std::mem::take(&mut self.held)
    }

    pub fn holds_rules(&self) -> bool {
        self.held.rules.size() > 0
    }

    pub fn holds_lazy(&self) -> bool {
        !self.delivery.constraints.is_empty()
    }

    pub fn send_as_rules(&mut self, obstacle: &Obstacle, sender: &mut Sender<'_>) -> Result<()> {
        sender.call.keep_free(AtomMap::bytes_for(self.new_atoms.end as usize))?;
        let plan = Plan::of_rules(self.release().rules, obstacle);
        self.follow(plan, sender)
    }

    /// Lets the solver know if facts alone violate a lazy constraint that it has not got yet.
    pub fn send_violations(&mut self, sender: &mut Sender<'_>) -> Result<()> {
        for constraint in std::mem::take(&mut self.delivery.constraints) {
            let mut expansion = Expansion::new(sender);
            let constraint = constraint.expand_facts(&mut expansion);
            self.delivery.constraints.push(expansion.conclude(constraint)?);
        }
        Ok(())
    }

    /// Takes what is held.
    pub fn planner(&mut self, uncovered: &Uncovered, call: &Call) -> Result<Planner> {
        let (obstacle, new_atoms) = (self.obstacle(uncovered)?, self.new_atoms.clone());
        call.keep_free(AtomMap::bytes_for(new_atoms.end as usize) + new_atoms.len() * LINK_BYTES_PER_ATOM)?;
        if obstacle.is_none() {
            let words = self.held.rules.size();
            call.reserve(words * COMPLETION_BYTES_PER_WORD + new_atoms.len() * COMPLETION_BYTES_PER_ATOM)?;
        }
        Ok(Planner { held: self.release(), new_atoms, handover: self.handover, obstacle })
    }

    pub fn follow(&mut self, plan: Plan, sender: &mut Sender<'_>) -> Result<()> {
        self.routes.extend(plan.route.filter(|route| self.routes.last() != Some(route)));
        sender.rules(plan.rules)?;
        let Some(completed) = plan.clauses else { return Ok(()) };
        // The backend must leave a completed atom open, for the clauses to tie it down.
        let mut chosen = Vec::new();
        for ours in completed.new_atoms().chain(completed.old_atoms()) {
            match sender.atoms.get(ours) {
                Some(theirs) => {
                    self.delivery.links.push((ours, theirs));
                    chosen.extend(completed.defines(ours).then_some(theirs));
                }
                None if completed.defines(ours) => sender.atoms.mark_as_completed(ours),
                // An external that is declared later has to be this same atom.
                None if completed.new_atoms().contains(&ours) => {
                    self.delivery.links.push((ours, sender.atoms.literal(ours, sender.backend)?));
                }
                None => {}
            }
        }
        self.delivery.completed = Some(completed);
        // Under `--trans-ext`, clasp never gets past an empty choice.
        if chosen.is_empty() { Ok(()) } else { sender.backend.choice(&chosen, &[]) }
    }

    /// Refuses an option that has been set too late.
    pub fn check_options(&self, uncovered: &Uncovered) -> Result<()> {
        match uncovered.enumerating_variables(self.control)?.filter(|_| self.is_registered) {
            None => Ok(()),
            Some(option) => Err(Error::Refused(format!(
                "`{option}` would count the solver's variables for the clauses or lazy constraints of an earlier \
                 step: set it before the first call of `ground`"
            ))),
        }
    }

    /// Leaves the solver with the whole program. Unless the step `is_last`, it must keep all variables.
    pub fn end_step(
        &mut self,
        atoms: &mut AtomMap,
        uncovered: &Uncovered,
        is_last: bool,
        call: &Call,
    ) -> Result<()> {
        // The options have changed since these were grounded.
        let expands = self.holds_lazy() && uncovered.first().is_some();
        if self.holds_rules() || expands {
            let plan = self.planner(uncovered, call)?.plan();
            self.control.with_backend(|backend| {
                let sender = &mut Sender::new(atoms, backend, call);
                self.follow(plan, sender)?;
                for constraint in self.delivery.constraints.extract_if(.., |_| expands) {
                    let mut expansion = Expansion::new(sender);
                    let result = constraint.expand(&mut expansion);
                    expansion.conclude(result)?;
                }
                Ok(())
            })?;
        }
        self.release();
        self.deliver(atoms, is_last)
    }

    fn deliver(&mut self, atoms: &mut AtomMap, is_last: bool) -> Result<()> {
        let may_propagate = !self.may_have_edges;
        let mut delivery = Delivery { is_last, may_propagate, ..std::mem::take(&mut self.delivery) };
        delivery.links.extend(atoms.take_revived());
        let linked = delivery.completed.as_ref().map_or(0..0, Completed::new_atoms);
        let read =
            delivery.constraints.iter().flat_map(Constraint::atoms).filter(|atom| !linked.contains(atom));
        delivery.links.extend(read.filter_map(|ours| Some((ours, atoms.get(ours)?))));
        if delivery.links.is_empty() && delivery.completed.is_none() && delivery.constraints.is_empty() {
            return Ok(());
        }
        if !std::mem::replace(&mut self.is_registered, true) {
            self.control.register(&*self.extension, !delivery.constraints.is_empty())?;
        }
        self.extension.deliver(delivery);
        Ok(())
    }
}
