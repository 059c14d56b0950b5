//! Holds the rules that may go as clauses until their step is solved, and sends all others at once.

mod anchors;
mod expansion;
mod externals;
mod plan;

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashSet;

use super::atoms::AtomMap;
use super::call::Call;
use super::clingo::Control;
use super::coverage::{Uncovered, check_optimization};
use super::extension::{Delivery, Extension};
use super::recording::Recording;
use super::route::{Handover, Obstacle, Route};
use super::sender::{External, Sender};
use super::{Error, Result};
use crate::completion::{Completed, Insight, RuleSet};
use crate::lazy::Constraint;
use crate::packed::Record;
use expansion::Expansion;
use externals::OpenExternals;
use plan::{Plan, Planner};

/// What completion allocates at most, for each word of the rules and for each atom.
const COMPLETION_BYTES_PER_WORD: usize = 24;
const COMPLETION_BYTES_PER_ATOM: usize = 64;
/// What linking an atom to the solver's takes, with room to double.
const LINK_BYTES_PER_ATOM: usize = 24;
/// What following the dependence on externals takes, with room to double.
const DEPENDENCE_BYTES_PER_WORD: usize = 24;

pub(super) struct Dispatcher {
    control: Control,
    pub handover: Handover,
    /// Whether something reads the ground program on its way to the solver.
    pub is_observed: bool,
    /// In any step so far.
    pub may_have_edges: bool,
    /// Whether clasp may have set up its check of acyclicity for an earlier search.
    may_have_checked_edges: bool,
    /// Whether clingo has read aspif itself, so that the program may hold anything.
    pub has_unseen_input: bool,
    pub has_projection: bool,
    pub has_costs: bool,
    /// The routes that nobody has been told of yet.
    pub routes: Vec<Route>,
    pub externals: OpenExternals,
    /// Whether no other step follows this one.
    pub is_last: bool,
    held: Held,
    /// The step's constraints that have been decoupled. Their rules show no conflict before the search.
    decoupled: Vec<Constraint>,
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
            may_have_checked_edges: false,
            has_unseen_input: false,
            has_projection: false,
            has_costs: false,
            routes: Vec::new(),
            externals: OpenExternals::default(),
            is_last: false,
            held: Held::default(),
            decoupled: Vec::new(),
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
    pub fn hold(&mut self, recording: &mut Recording, atoms: i32) {
        let (rules, directives) = (std::mem::take(&mut recording.rules), &recording.directives);
        self.new_atoms.end = self.new_atoms.end.max(atoms + 1);
        self.delivery.constraints.append(&mut recording.lazy);
        self.decoupled.append(&mut recording.decoupled);
        let (externals_before, held) = (self.held.externals.len(), &mut self.held);
        for record in directives.records() {
            match record {
                Record::External { atom, .. } => {
                    held.externals.insert(atom);
                    if !self.is_last {
                        self.externals.declare(atom);
                    }
                }
                Record::Minimize { .. } => self.has_costs = true,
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

    /// The externals that the held rules define. One that only reads its own head does not count for clasp.
    pub fn defined_externals(&self) -> HashSet<i32> {
        let (Held { rules: set, externals, has_known_head }, mut defined) = (&self.held, HashSet::new());
        for rule in set.rules.iter().take_while(|_| *has_known_head) {
            let is_defined =
                |head: &&i32| externals.contains(*head) && rule.literals().all(|read| read.abs() != **head);
            defined.extend(rule.heads().iter().filter(is_defined));
        }
        defined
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
            None if self.has_unseen_input => Obstacle::UnseenInput,
            None if self.may_have_checked_edges => Obstacle::Edges,
            None if self.control.has_theory_atoms()? => Obstacle::TheoryAtoms,
            None if self.held.has_known_head => Obstacle::KnownHead,
            None => match &*self.control.option("solve", "enum_mode")?[0] {
                "domRec" => Obstacle::MinimalAnswers,
                "brave" | "cautious" | "query" if self.has_projection => Obstacle::ProjectedConsequences,
                _ if self.has_projection && !self.is_last => Obstacle::ProjectedConsequences,
                _ => return Ok(None),
            },
        }))
    }

    /// Notes that the solver has got this atom from elsewhere. No rules may be held.
    pub fn adopt(&mut self, atom: i32) {
        let next = self.new_atoms.end.max(atom + 1);
        self.new_atoms = next..next;
        self.note_unseen_rules();
    }

    /// Notes that any atom so far may have got rules past us.
    pub fn note_unseen_rules(&mut self) {
        self.externals.note_unseen_rules(self.new_atoms.end);
    }

    /// Gives up what is held. Its atoms are old from now on.
    fn release(&mut self, call: &Call) -> Result<Held> {
        if !self.externals.is_empty() && self.holds_rules() {
            call.reserve(self.held.rules.size() * DEPENDENCE_BYTES_PER_WORD)?;
            self.externals.spread(&self.held.rules);
        }
        self.new_atoms.start = self.new_atoms.end;
        Ok(std::mem::take(&mut self.held))
    }

    pub fn holds_rules(&self) -> bool {
        self.held.rules.size() > 0
    }

    /// Whether facts could violate a constraint of which the solver has no instance.
    pub fn may_hide_conflict(&self) -> bool {
        !self.delivery.constraints.is_empty() || !self.decoupled.is_empty()
    }

    pub fn send_as_rules(
        &mut self,
        obstacle: &Obstacle,
        externals: &[External],
        sender: &mut Sender<'_>,
    ) -> Result<()> {
        sender.call.keep_free(AtomMap::bytes_for(self.new_atoms.end as usize))?;
        let plan = Plan::of_rules(self.release(sender.call)?.rules, obstacle);
        self.follow(plan, externals, sender)
    }

    /// Lets the solver know if facts alone violate a lazy or decoupled constraint of this step.
    pub fn send_violations(&mut self, sender: &mut Sender<'_>) -> Result<()> {
        let mut send = |constraint: Constraint| {
            let mut expansion = Expansion::new(sender);
            let constraint = constraint.expand_facts(&mut expansion);
            expansion.conclude(constraint)
        };
        self.decoupled.drain(..).try_for_each(|constraint| send(constraint).map(drop))?;
        let lazy = std::mem::take(&mut self.delivery.constraints);
        self.delivery.constraints = lazy.into_iter().map(send).collect::<Result<_>>()?;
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
        let Held { mut rules, externals, .. } = self.release(call)?;
        let (mut kept_atoms, mut kept_constraints) = (Vec::from_iter(externals), RuleSet::default());
        if obstacle.is_none() && !self.externals.is_empty() {
            kept_atoms.extend(new_atoms.clone().filter(|&atom| self.externals.affect(atom)));
            kept_constraints = rules.take_constraints(|literal| self.externals.affect(literal));
        }
        let insight = if self.is_last { Insight::Full } else { Insight::OfSolver };
        Ok(Planner {
            rules,
            kept_constraints,
            kept_atoms,
            new_atoms,
            handover: self.handover,
            insight,
            obstacle,
        })
    }

    pub fn follow(&mut self, plan: Plan, externals: &[External], sender: &mut Sender<'_>) -> Result<()> {
        self.routes.extend(plan.route.filter(|route| self.routes.last() != Some(route)));
        sender.rules(plan.rules, externals)?;
        if let Some(completed) = plan.clauses {
            self.delivery.links.append(&mut anchors::send(&completed, sender)?);
            self.delivery.completed = Some(completed);
        }
        Ok(())
    }

    /// Whether the solver's options bear on the end of this step.
    pub fn minds_options(&self) -> bool {
        self.is_registered || self.holds_rules() || !self.delivery.constraints.is_empty()
    }

    /// Refuses an option that has been set too late, or that clasp gets wrong.
    pub fn check_options(&self, uncovered: &Uncovered) -> Result<()> {
        if self.has_costs {
            check_optimization(self.control)?;
        }
        match uncovered.enumerating_variables(self.control)?.filter(|_| self.is_registered) {
            None => Ok(()),
            Some(option) => Err(Error::Refused(format!(
                "`{option}` would count the solver's variables for the clauses or lazy constraints of an earlier \
                 step: set it before the first call of `ground`"
            ))),
        }
    }

    /// Leaves the solver with the whole program.
    pub fn end_step(&mut self, atoms: &mut AtomMap, uncovered: &Uncovered, call: &Call) -> Result<()> {
        // The options have changed since these were grounded.
        let expands = !self.delivery.constraints.is_empty() && uncovered.first().is_some();
        if self.holds_rules() || expands {
            let plan = self.planner(uncovered, call)?.plan();
            self.control.with_backend(|backend| {
                let sender = &mut Sender::new(atoms, backend, call);
                self.follow(plan, &[], sender)?;
                for constraint in self.delivery.constraints.extract_if(.., |_| expands) {
                    let mut expansion = Expansion::new(sender);
                    let result = constraint.expand(&mut expansion);
                    expansion.conclude(result)?;
                }
                Ok(())
            })?;
        }
        self.release(call)?;
        self.decoupled.clear();
        self.deliver(atoms)
    }

    fn deliver(&mut self, atoms: &mut AtomMap) -> Result<()> {
        let (is_last, may_propagate) = (self.is_last, !self.may_have_checked_edges);
        self.may_have_checked_edges = self.may_have_edges || self.has_unseen_input;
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
