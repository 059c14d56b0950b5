//! Gives a solver the clauses of completed rules, and keeps the solver's literal for each atom.

use std::ops::Neg;

use super::atoms::Completed;
use super::circuit::{self, Signal, Threshold};
use super::rules::Constraints;

/// A solver before its search. Once it has a conflict, it may drop whatever else it gets.
pub(crate) trait ClauseSolver {
    /// The default is no literal.
    type Literal: Copy + Default + PartialEq + Neg<Output = Self::Literal>;
    type Error;
    const TRUE: Self::Literal;

    /// All come before the first clause.
    fn add_variable(&mut self) -> Result<Self::Literal, Self::Error>;

    fn add_clause(&mut self, clause: &[Self::Literal]) -> Result<(), Self::Error>;

    /// Makes `output` true exactly if the weights of the true inputs reach the bound. The output's
    /// variable is in no input.
    fn add_threshold(
        &mut self,
        output: Self::Literal,
        inputs: &[(Self::Literal, i32)],
        bound: i32,
    ) -> Result<(), Self::Error>;

    /// A good moment to draw conclusions, which shorten what comes next.
    fn propagate(&mut self) -> Result<(), Self::Error>;
}

/// A literal for each of some numbers, and so for their negatives.
#[derive(Default)]
struct LiteralMap<L>(Vec<L>);

/// Pairs of the solver's literals that clauses must make equal.
type Ties<L> = Vec<[L; 2]>;

impl<L: Copy + Default + PartialEq + Neg<Output = L>> LiteralMap<L> {
    #[inline]
    fn get(&self, number: i32) -> Option<L> {
        let literal = *self.0.get(number.unsigned_abs() as usize)?;
        (literal != L::default()).then(|| if number < 0 { -literal } else { literal })
    }

    #[inline]
    fn of(&self, number: i32) -> L {
        let literal = self.0[number.unsigned_abs() as usize];
        if number < 0 { -literal } else { literal }
    }

    fn reach(&mut self, number: i32) {
        self.0.resize(self.0.len().max(number.unsigned_abs() as usize + 1), L::default());
    }

    /// Sets an entry, or notes that it must be equal to what it has.
    #[inline]
    fn bind(&mut self, number: i32, literal: L, ties: &mut Ties<L>) {
        match self.get(number) {
            None => self.0[number.unsigned_abs() as usize] = if number < 0 { -literal } else { literal },
            Some(known) => ties.extend((known != literal).then_some([known, literal])),
        }
    }
}

/// The solver's literal for each atom that was completed or linked, in any step.
#[derive(Default)]
pub(crate) struct AtomLiterals<L>(LiteralMap<L>);

impl<L: Copy + Default + PartialEq + Neg<Output = L>> AtomLiterals<L> {
    /// An atom that the solver has never heard of is false. `truth` is its literal that always holds.
    #[inline]
    pub fn of(&self, literal: i32, truth: L) -> L {
        self.0.get(literal).unwrap_or(if literal < 0 { truth } else { -truth })
    }

    /// `links` are the atoms that the solver has a literal for from elsewhere. Two may have the same.
    pub fn load<S: ClauseSolver<Literal = L>>(
        &mut self,
        links: Vec<(i32, L)>,
        completed: Option<Completed>,
        solver: &mut S,
    ) -> Result<(), S::Error> {
        let mut ties = Ties::new();
        for (atom, literal) in links {
            self.0.reach(atom);
            self.0.bind(atom, literal, &mut ties);
        }
        let wired = match completed {
            Some(mut completed) => Some((self.wire(&mut completed, &mut ties, solver)?, completed)),
            None => None,
        };
        for [one, other] in ties {
            add_clause(&[one, -other], solver)?;
            add_clause(&[-one, other], solver)?;
        }
        wired.map_or(Ok(()), |(wiring, completed)| self.add_clauses(completed, &wiring, solver))
    }

    /// Gives each variable of the circuit the literal of an atom that the solver has, or else a new one.
    fn wire<S: ClauseSolver<Literal = L>>(
        &mut self,
        completed: &mut Completed,
        ties: &mut Ties<L>,
        solver: &mut S,
    ) -> Result<LiteralMap<L>, S::Error> {
        let Completed { circuit, new_atoms, signals, old_atoms, .. } = completed;
        let mut wiring = LiteralMap(Vec::new());
        wiring.reach(circuit.variables);
        wiring.bind(circuit::TRUE, S::TRUE, ties);
        old_atoms.iter().for_each(|&(atom, signal)| wiring.bind(signal, self.of(atom, S::TRUE), ties));
        self.0.reach(new_atoms.end);
        let new_signals = || new_atoms.clone().zip(signals.iter().copied());
        for (atom, signal) in new_signals() {
            self.0.get(atom).into_iter().for_each(|literal| wiring.bind(signal, literal, ties));
        }
        for literal in wiring.0.iter_mut().skip(1).filter(|literal| **literal == L::default()) {
            *literal = solver.add_variable()?;
        }
        new_signals().for_each(|(atom, signal)| self.0.0[atom as usize] = wiring.of(signal));

        // Only now is it known which variables are one for the solver.
        for Threshold { output, inputs, .. } in &mut circuit.thresholds {
            let result = wiring.of(*output);
            if inputs.iter().any(|&[input, _]| [result, -result].contains(&wiring.of(input))) {
                let separate = solver.add_variable()?;
                ties.push([separate, result]);
                *output = wiring.0.len() as Signal;
                wiring.0.push(separate);
            }
        }
        Ok(wiring)
    }

    fn add_clauses<S: ClauseSolver<Literal = L>>(
        &self,
        completed: Completed,
        wiring: &LiteralMap<L>,
        solver: &mut S,
    ) -> Result<(), S::Error> {
        let Completed { mut circuit, constraints, .. } = completed;
        forbid(std::mem::take(&mut circuit.nogoods), |signal| wiring.of(signal), solver)?;
        // The solver drops the clauses that it knows to be true.
        solver.propagate()?;
        let mut long = Vec::new();
        circuit.drain_gates(|output, inputs| {
            let output = wiring.of(output);
            long.clear();
            long.push(output);
            for input in inputs.iter().map(|&input| wiring.of(input)) {
                add_clause(&[-output, input], solver)?;
                long.push(-input);
            }
            add_clause(&long, solver)
        })?;
        solver.propagate()?;
        forbid(constraints, |literal| self.of(literal, S::TRUE), solver)?;
        // With its output known, a threshold needs only one of its two directions.
        solver.propagate()?;
        for Threshold { output, inputs, bound } in circuit.thresholds {
            let inputs: Vec<_> =
                inputs.into_iter().map(|[input, weight]| (wiring.of(input), weight)).collect();
            solver.add_threshold(wiring.of(output), &inputs, bound)?;
        }
        solver.propagate()
    }
}

fn forbid<S: ClauseSolver>(
    constraints: Constraints,
    translate: impl Fn(i32) -> S::Literal,
    solver: &mut S,
) -> Result<(), S::Error> {
    let mut clause = Vec::new();
    constraints.drain(|body| {
        clause.clear();
        clause.extend(body.iter().map(|&literal| -translate(literal)));
        add_clause(&clause, solver)
    })
}

#[inline]
fn add_clause<S: ClauseSolver>(clause: &[S::Literal], solver: &mut S) -> Result<(), S::Error> {
    if clause.contains(&S::TRUE) { Ok(()) } else { solver.add_clause(clause) }
}
