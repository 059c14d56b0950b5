//! Gives the solver a completed step, and keeps the solver's literal for each of our atoms.

use super::circuit::{self, Signal, Threshold};
use super::completion::Completed;
use crate::clingo::{Init, Result};
use crate::rules::Lists;

const UNSET: i32 = 0;

/// One of our atoms that the backend has.
pub struct Link {
    pub ours: i32,
    pub theirs: i32,
}

/// By our atom. It has all that were completed or linked.
#[derive(Default)]
pub struct SolverLiterals(Vec<i32>);

/// Pairs of the solver's literals that clauses must make equal.
type Ties = Vec<[i32; 2]>;

/// Sets an entry, or notes that it must be equal to what it has.
#[inline]
fn bind(entry: &mut i32, literal: i32, ties: &mut Ties) {
    if *entry == UNSET {
        *entry = literal;
    } else if *entry != literal {
        ties.push([*entry, literal]);
    }
}

/// The solver's literal for each variable of a circuit.
struct Wiring(Vec<i32>);

impl Wiring {
    #[inline]
    fn of(&self, signal: Signal) -> i32 {
        self.0[signal.unsigned_abs() as usize] * signal.signum()
    }
}

impl SolverLiterals {
    /// An atom that the solver has never heard of is false.
    #[inline]
    pub fn of(&self, literal: i32) -> i32 {
        let known = self.0.get(literal.unsigned_abs() as usize).filter(|&&known| known != UNSET);
        known.unwrap_or(&-Init::TRUE) * literal.signum()
    }

    fn entry(&mut self, atom: i32) -> &mut i32 {
        self.0.resize(self.0.len().max(atom as usize + 1), UNSET);
        &mut self.0[atom as usize]
    }

    /// Unless the step `is_last`, the solver must keep all variables for the clauses of later ones.
    pub fn load(
        &mut self,
        links: Vec<Link>,
        step: Option<Completed>,
        is_last: bool,
        init: &mut Init,
    ) -> Result<()> {
        let mut ties = Ties::new();
        for Link { ours, theirs } in links {
            let literal = init.literal_of(theirs)?;
            if !is_last {
                init.freeze(literal)?;
            }
            bind(self.entry(ours), literal, &mut ties);
        }
        let wiring = step.as_ref().map(|step| self.wire(step, is_last, &mut ties, init)).transpose()?;
        for [one, other] in ties {
            add_clause(&mut [one, -other], init)?;
            add_clause(&mut [-one, other], init)?;
        }
        step.zip(wiring).map_or(Ok(()), |(step, wiring)| self.add_clauses(step, &wiring, init))
    }

    /// A variable takes the literal of an atom that the solver has, or else a new one.
    fn wire(&mut self, step: &Completed, is_last: bool, ties: &mut Ties, init: &mut Init) -> Result<Wiring> {
        let mut wiring = Wiring(vec![UNSET; step.circuit.variables as usize + 1]);
        wiring.0[circuit::TRUE as usize] = Init::TRUE;
        let mut connect = |signal: Signal, literal: i32| {
            bind(&mut wiring.0[signal.unsigned_abs() as usize], literal * signal.signum(), ties);
        };
        step.old_atoms.iter().for_each(|&(atom, signal)| connect(signal, self.of(atom)));
        let new_atoms = || step.new_atoms.clone().zip(step.signals.iter().copied());
        self.entry(step.new_atoms.end);
        for (atom, signal) in new_atoms().filter(|&(atom, _)| self.0[atom as usize] != UNSET) {
            connect(signal, self.0[atom as usize]);
        }
        for literal in wiring.0.iter_mut().skip(1).filter(|literal| **literal == UNSET) {
            *literal = init.add_literal(!is_last)?;
        }
        new_atoms().for_each(|(atom, signal)| self.0[atom as usize] = wiring.of(signal));
        Ok(wiring)
    }

    fn add_clauses(&self, step: Completed, wiring: &Wiring, init: &mut Init) -> Result<()> {
        let Completed { mut circuit, constraints, .. } = step;
        add_lists(std::mem::take(&mut circuit.clauses), |signal| wiring.of(signal), init)?;
        // The solver drops the clauses that it knows to be true.
        init.propagate()?;
        let mut long = Vec::new();
        circuit.drain_gates(|output, inputs| {
            let output = wiring.of(output);
            long.clear();
            long.push(output);
            for input in inputs.iter().map(|&input| wiring.of(input)) {
                add_clause(&mut [-output, input], init)?;
                long.push(-input);
            }
            add_clause(&mut long, init)
        })?;
        init.propagate()?;
        add_lists(constraints, |literal| -self.of(literal), init)?;
        // With its output known, a threshold needs only one of its two directions.
        init.propagate()?;
        for Threshold { output, mut inputs, bound } in circuit.thresholds {
            inputs.iter_mut().for_each(|[input, _]| *input = wiring.of(*input));
            init.add_threshold(wiring.of(output), &inputs, bound)?;
        }
        init.propagate()
    }
}

fn add_lists(lists: Lists, translate: impl Fn(i32) -> i32, init: &mut Init) -> Result<()> {
    for mut chunk in lists.into_chunks() {
        for list in chunk.lists() {
            list.iter_mut().for_each(|literal| *literal = translate(*literal));
            add_clause(list, init)?;
        }
    }
    Ok(())
}

#[inline]
fn add_clause(clause: &mut [i32], init: &mut Init) -> Result<()> {
    if clause.contains(&Init::TRUE) { Ok(()) } else { init.add_clause(clause) }
}
