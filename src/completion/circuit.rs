//! Conjunctions, thresholds and nogoods over variables of our own. Equal conjunctions are one.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

use super::rules::Constraints;
use crate::packed::WeightedLiteral;

/// A variable of the circuit, or its negative.
pub(super) type Signal = i32;

pub(super) const TRUE: Signal = 1;
pub(super) const FALSE: Signal = -TRUE;

/// `output` holds exactly if the weights of the true inputs reach the bound.
pub(super) struct Threshold {
    pub output: Signal,
    pub inputs: Vec<WeightedLiteral>,
    pub bound: i32,
}

/// How much completion may find out about the atoms.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Insight {
    Full,
    /// No more than clasp's preprocessing, which does not compare the bodies of an atom: it sees no fact in
    /// `p :- a. p :- not a.` What is known decides in a later step whether a rule for an external is dropped.
    OfSolver,
}

pub(super) struct Circuit {
    pub insight: Insight,
    /// The last one.
    pub variables: i32,
    /// Each gate is the number of its inputs, its output, and then the inputs, which all must hold.
    gates: Vec<i32>,
    pub nogoods: Constraints,
    pub thresholds: Vec<Threshold>,
    /// Where each gate starts, with its hash, which spares looking at the others of a bucket.
    known: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

/// Sorts the inputs of a conjunction, and drops what says nothing. Returns false if one is false, or if it
/// `compares` them and two contradict.
#[inline]
fn simplify(inputs: &mut Vec<Signal>, compares: bool) -> bool {
    inputs.retain(|&input| input != TRUE);
    inputs.sort_unstable_by_key(|input| input.abs());
    inputs.dedup();
    inputs.first() != Some(&FALSE) && !(compares && inputs.windows(2).any(|pair| pair[0] == -pair[1]))
}

/// The table wants its hashes to vary in all 64 bits.
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Circuit {
    pub fn new(expected_gates: usize, insight: Insight) -> Circuit {
        let (gates, nogoods, thresholds, hasher) = Default::default();
        let known = HashTable::with_capacity(expected_gates);
        Circuit { insight, variables: TRUE, gates, nogoods, thresholds, known, hasher }
    }

    /// The solver tries a variable false first.
    pub fn variable(&mut self) -> Signal {
        self.variables += 1;
        self.variables
    }

    /// The conjunction. If `wanted` is given, that is made equal to it, and returned.
    pub fn all(&mut self, inputs: &mut Vec<Signal>, wanted: Option<Signal>) -> Signal {
        self.conjoin(inputs, wanted, true)
    }

    /// Only if it `compares` does it look for opposite inputs, and for an equal gate.
    #[inline]
    fn conjoin(&mut self, inputs: &mut Vec<Signal>, wanted: Option<Signal>, compares: bool) -> Signal {
        let is_possible = simplify(inputs, compares);
        let output = match (&inputs[..], wanted) {
            _ if !is_possible => FALSE,
            ([], _) => TRUE,
            (&[input], _) => input,
            (_, Some(TRUE)) => {
                inputs.iter().for_each(|&input| self.nogoods.push(&[-input]));
                TRUE
            }
            (_, Some(FALSE)) => {
                self.nogoods.push(inputs);
                FALSE
            }
            _ if compares => self.shared_gate(inputs, wanted),
            _ => self.gate(inputs, wanted),
        };
        self.equate(output, wanted)
    }

    /// The disjunction, in the manner of [`Circuit::all`].
    pub fn any(&mut self, inputs: &mut Vec<Signal>, wanted: Option<Signal>) -> Signal {
        inputs.iter_mut().for_each(|input| *input = -*input);
        -self.conjoin(inputs, wanted.map(|wanted| -wanted), self.insight == Insight::Full)
    }

    #[inline]
    pub fn equate(&mut self, signal: Signal, wanted: Option<Signal>) -> Signal {
        if let Some(wanted) = wanted.filter(|&wanted| wanted != signal) {
            self.imply(signal, wanted);
            self.imply(wanted, signal);
        }
        wanted.unwrap_or(signal)
    }

    #[inline]
    pub fn imply(&mut self, premise: Signal, conclusion: Signal) {
        match (premise, conclusion) {
            (FALSE, _) | (_, TRUE) => {}
            (_, FALSE) => self.nogoods.push(&[premise]),
            _ => self.nogoods.push(&[premise, -conclusion]),
        }
    }

    fn shared_gate(&mut self, inputs: &[Signal], wanted: Option<Signal>) -> Signal {
        let (gates, hash) = (&self.gates, self.hasher.hash_one(inputs) as u32);
        let is_same =
            |&(start, other): &(u32, u32)| other == hash && gate_at(gates, start as usize).1 == inputs;
        match self.known.entry(widen(hash), is_same, |&(_, hash)| widen(hash)) {
            Entry::Occupied(entry) => return gate_at(gates, entry.get().0 as usize).0,
            Entry::Vacant(entry) => {
                // Gates past that are merely not shared.
                if let Ok(start) = u32::try_from(gates.len()) {
                    entry.insert((start, hash));
                }
            }
        }
        self.gate(inputs, wanted)
    }

    #[inline]
    fn gate(&mut self, inputs: &[Signal], wanted: Option<Signal>) -> Signal {
        // Negated, so that it is tried true first, as the solver does with the body of a rule.
        let output = wanted.unwrap_or_else(|| -self.variable());
        self.gates.extend([inputs.len() as i32, output]);
        self.gates.extend_from_slice(inputs);
        output
    }

    /// Frees what only serves to add gates.
    pub fn seal(&mut self) {
        self.known = HashTable::new();
    }

    /// Visits the output and the inputs of each conjunction, and drops them all.
    pub fn drain_gates<E>(
        &mut self,
        mut visit: impl FnMut(Signal, &[Signal]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (gates, mut start) = (std::mem::take(&mut self.gates), 0);
        while start < gates.len() {
            let (output, inputs) = gate_at(&gates, start);
            visit(output, inputs)?;
            start += 2 + inputs.len();
        }
        Ok(())
    }
}

#[inline]
fn gate_at(gates: &[i32], start: usize) -> (Signal, &[Signal]) {
    (gates[start + 1], &gates[start + 2..][..gates[start] as usize])
}
