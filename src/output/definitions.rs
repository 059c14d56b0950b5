//! Which atoms have rules, which are external, and which may still get rules.
//!
//! A solver takes the rules of an atom in one step. Only an external stays open for later ones.

use hashbrown::HashSet;

use crate::diagnostic::Span;
use crate::store::Lit;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Bare,
    External,
    /// It is false, unless it gets rules before the step ends.
    Released,
    /// With the number of the place of its first rule.
    Defined(u32),
}

/// An atom of an earlier step that has been given a rule.
#[derive(Clone, Copy)]
pub(crate) struct Redefinition {
    pub atom: Lit,
    /// `None` if no rule of the program gave it.
    pub first_rule: Option<Span>,
    pub second_rule: Option<Span>,
}

/// The atoms of earlier steps that have no rules in this one.
#[derive(Clone, Default)]
pub(crate) struct GivenAtoms {
    /// The atoms below this one are those of earlier steps.
    first_of_step: Lit,
    /// The externals of earlier steps that have got rules in this one.
    reopened: HashSet<Lit>,
}

impl GivenAtoms {
    #[inline]
    pub fn contains(&self, atom: Lit) -> bool {
        atom < self.first_of_step && !self.reopened.contains(&atom)
    }
}

#[derive(Default)]
pub(crate) struct Definitions {
    /// By atom number.
    states: Vec<State>,
    places: Vec<Option<Span>>,
    pub given: GivenAtoms,
    released: Vec<Lit>,
    pub redefinition: Option<Redefinition>,
}

impl Definitions {
    fn state(&self, atom: Lit) -> State {
        self.states.get(atom as usize).copied().unwrap_or(State::Bare)
    }

    fn set(&mut self, atom: Lit, state: State) {
        self.states.resize(self.states.len().max(atom as usize + 1), State::Bare);
        self.states[atom as usize] = state;
    }

    pub fn is_external(&self, atom: Lit) -> bool {
        self.state(atom) == State::External
    }

    /// Whether the atom has got rules in this step.
    pub fn has_new_rules(&self, atom: Lit) -> bool {
        matches!(self.state(atom), State::Defined(_)) && !self.given.contains(atom)
    }

    /// Notes that the source rule at `place` has the atom in its head.
    #[inline]
    pub(super) fn define(&mut self, atom: Lit, place: Option<Span>) {
        let state = self.state(atom);
        if self.given.contains(atom) {
            if !matches!(state, State::External | State::Released) {
                let first_rule = if let State::Defined(at) = state { self.places[at as usize] } else { None };
                self.redefinition.get_or_insert(Redefinition { atom, first_rule, second_rule: place });
                return;
            }
            self.given.reopened.insert(atom);
        }
        if !matches!(state, State::Defined(_)) {
            if self.places.last() != Some(&place) {
                self.places.push(place);
            }
            self.set(atom, State::Defined(self.places.len() as u32 - 1));
        }
    }

    /// Tells whether the atom is external now. One that has rules, or is closed, cannot become so.
    pub fn make_external(&mut self, atom: Lit) -> bool {
        if self.state(atom) == State::Bare && atom >= self.given.first_of_step {
            self.set(atom, State::External);
        }
        self.is_external(atom)
    }

    pub fn release(&mut self, atom: Lit) {
        self.set(atom, State::Released);
        self.released.push(atom);
    }

    /// Closes the atoms below `next_atom`. Returns those that are false because they were released.
    pub fn end_step(&mut self, next_atom: Lit) -> Vec<Lit> {
        self.given = GivenAtoms { first_of_step: next_atom, reopened: HashSet::new() };
        let mut released = std::mem::take(&mut self.released);
        released.retain(|&atom| self.state(atom) == State::Released);
        released.iter().for_each(|&atom| self.set(atom, State::Bare));
        released
    }
}
