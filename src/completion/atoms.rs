//! Makes each atom equal to the disjunction of its bodies.
//!
//! An atom gets no variable if it is equal to something that has one, or if its value is known.

use std::ops::Range;

use hashbrown::HashMap;

use super::circuit::{Circuit, FALSE, Insight, Signal, TRUE};
use super::partition::{Partition, shifted};
use super::rules::{Constraints, RuleSet, Rules};
use super::weights;
use crate::packed::Rule;

const UNSET: Signal = 0;

/// Rules as a circuit, and what their atoms are in it.
pub(crate) struct Completed {
    pub(super) circuit: Circuit,
    /// Still in the numbers of atoms.
    pub(super) constraints: Constraints,
    pub(super) new_atoms: Range<i32>,
    /// By the index of a new atom.
    pub(super) signals: Vec<Signal>,
    is_kept: Vec<bool>,
    pub(super) old_atoms: Vec<(i32, Signal)>,
}

/// What completion has found a new atom to be.
#[derive(Clone, Copy)]
pub(crate) enum Finding {
    Constant(bool),
    /// Equal to a variable of the circuit, or to its negation.
    Variable {
        number: usize,
        is_negated: bool,
    },
}

impl Completed {
    pub fn finding(&self, atom: i32) -> Finding {
        match self.signals[(atom - self.new_atoms.start) as usize] {
            signal @ (TRUE | FALSE) => Finding::Constant(signal == TRUE),
            signal => Finding::Variable { number: signal.unsigned_abs() as usize, is_negated: signal < 0 },
        }
    }

    /// No variable has this number, or a later one.
    pub fn variable_limit(&self) -> usize {
        self.circuit.variables as usize + 1
    }

    pub fn new_atoms(&self) -> Range<i32> {
        self.new_atoms.clone()
    }

    /// Whether the clauses give the atom its value, and not the solver's own rules.
    pub fn defines(&self, atom: i32) -> bool {
        self.new_atoms.contains(&atom) && !self.is_kept[(atom - self.new_atoms.start) as usize]
    }

    /// What loading allocates at most: a literal for each variable and atom, with room to double.
    pub fn loading_bytes(&self) -> usize {
        3 * size_of::<i32>() * (self.circuit.variables as usize + self.new_atoms.end as usize)
    }

    /// The atoms of earlier steps that it reads.
    pub fn old_atoms(&self) -> impl Iterator<Item = i32> {
        self.old_atoms.iter().map(|&(atom, _)| atom)
    }
}

pub(crate) fn complete(set: RuleSet, partition: Partition, insight: Insight) -> Completed {
    let RuleSet { rules, constraints, forbidden } = set;
    let new_atoms = partition.definitions.atoms.clone();
    let (old_signals, body, supports) = Default::default();
    let (circuit, signals) =
        (Circuit::new(partition.definitions.rules(), insight), vec![UNSET; new_atoms.len()]);
    let mut completion =
        Completion { rules: &rules, partition: &partition, circuit, signals, old_signals, body, supports };
    completion.falsify_unsupported();
    completion.forbid(forbidden);
    for index in
        partition.order.iter().map(|&index| index as usize).filter(|&index| !partition.is_kept[index])
    {
        completion.define(index);
    }
    if new_atoms.start > 1 {
        constraints.iter().flatten().for_each(|literal| _ = completion.signal(*literal));
    }
    new_atoms.clone().for_each(|atom| _ = completion.signal(atom));

    let Completion { mut circuit, signals, old_signals, .. } = completion;
    circuit.seal();
    let mut old_atoms: Vec<_> = old_signals.into_iter().collect();
    old_atoms.sort_unstable();
    Completed { circuit, constraints, new_atoms, signals, is_kept: partition.is_kept, old_atoms }
}

struct Completion<'a> {
    rules: &'a Rules,
    partition: &'a Partition,
    circuit: Circuit,
    signals: Vec<Signal>,
    old_signals: HashMap<i32, Signal>,
    body: Vec<Signal>,
    supports: Vec<Signal>,
}

impl Completion<'_> {
    /// An atom that is read before it is defined gets a variable, which its definition then ties down.
    #[inline]
    fn signal(&mut self, literal: i32) -> Signal {
        let signal = match self.partition.definitions.index(literal) {
            Some(index) => &mut self.signals[index],
            None => self.old_signals.entry(literal.abs()).or_insert(UNSET),
        };
        if *signal == UNSET {
            *signal = self.circuit.variable();
        }
        *signal * literal.signum()
    }

    fn falsify_unsupported(&mut self) {
        for (index, signal) in self.signals.iter_mut().enumerate() {
            if !self.partition.is_kept[index] && self.partition.definitions.of(index).is_empty() {
                *signal = FALSE;
            }
        }
    }

    /// Makes constants of these literals, and of those in their bodies that then have no choice.
    fn forbid(&mut self, mut literals: Vec<i32>) {
        while let Some(literal) = literals.pop() {
            let definitions = &self.partition.definitions;
            let Some(index) = definitions.index(literal).filter(|&index| self.signals[index] == UNSET) else {
                let signal = self.signal(literal);
                self.circuit.imply(signal, FALSE);
                continue;
            };
            self.signals[index] = FALSE * literal.signum();
            if let &[place] = definitions.of(index)
                && let Rule::Normal { body, .. } = self.rules.at(place)
                && !self.partition.is_kept[index]
                && (literal < 0 || body.len() == 1)
            {
                literals.extend(body.iter().map(|part| part * literal.signum()));
            }
        }
    }

    fn define(&mut self, index: usize) {
        let (rules, definitions) = (self.rules, &self.partition.definitions);
        let atom = definitions.atoms.start + index as i32;
        let places = definitions.of(index);
        let is_choice = |&place: &usize| matches!(rules.at(place), Rule::Choice { .. });
        let signal = match places {
            _ if places.iter().any(is_choice) => return self.define_chosen(atom, places),
            &[place] => self.body_signal(atom, rules.at(place), self.known(index)),
            _ => {
                let each = self.known(index).filter(|&known| known == FALSE);
                self.supports.clear();
                for &place in places {
                    let support = self.body_signal(atom, rules.at(place), each);
                    self.supports.push(support);
                }
                let wanted = self.known(index);
                self.circuit.any(&mut self.supports, wanted)
            }
        };
        // A body may have read the atom under `not`.
        self.signals[index] = self.circuit.equate(signal, self.known(index));
    }

    fn known(&self, index: usize) -> Option<Signal> {
        Some(self.signals[index]).filter(|&signal| signal != UNSET)
    }

    /// The atom needs one of its bodies, and only those of other rules than choices force it.
    fn define_chosen(&mut self, atom: i32, places: &[usize]) {
        let own = self.signal(atom);
        if let &[place] = places {
            for literal in self.rules.at(place).literals() {
                let needed = self.signal(literal);
                self.circuit.imply(own, needed);
            }
            return;
        }
        self.supports.clear();
        for rule in places.iter().map(|&place| self.rules.at(place)) {
            let support = self.body_signal(atom, rule, None);
            if !matches!(rule, Rule::Choice { .. }) {
                self.circuit.imply(support, own);
            }
            self.supports.push(support);
        }
        self.supports.push(-own);
        self.circuit.any(&mut self.supports, Some(TRUE));
    }

    /// What makes the rule apply to this head, in the manner of [`Circuit::all`].
    #[inline]
    fn body_signal(&mut self, head: i32, rule: Rule<'_>, wanted: Option<Signal>) -> Signal {
        match rule {
            // It is a constraint. Users count on a solver seeing at once that `bad :- ..., not bad.` is false.
            Rule::Normal { body, .. } if body.contains(&-head) => {
                self.conjunction(body.iter().copied(), Some(FALSE));
                self.circuit.equate(FALSE, wanted)
            }
            Rule::Normal { body, .. } | Rule::Choice { body, .. } => {
                self.conjunction(body.iter().copied(), wanted)
            }
            Rule::Disjunction { heads, body } => self.conjunction(shifted(head, heads, body), wanted),
            Rule::Weight { bound, body, .. } => {
                let inputs =
                    body.iter().map(|&[literal, weight]| (self.signal(literal), weight.into())).collect();
                weights::at_least(bound, inputs, wanted, &mut self.circuit)
            }
        }
    }

    #[inline]
    fn conjunction(&mut self, literals: impl Iterator<Item = i32>, wanted: Option<Signal>) -> Signal {
        self.body.clear();
        for literal in literals {
            let signal = self.signal(literal);
            self.body.push(signal);
        }
        self.circuit.all(&mut self.body, wanted)
    }
}
