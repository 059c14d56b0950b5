//! Follows the solver's assignment, and starts a search from each row that it makes true.

use std::fmt;

use super::advice::{Advice, Advisor};
use super::search::{Search, Slack, Solver, Stop};
use super::truth::{Compiled, Truth};
use super::{Constraint, Relation};
use crate::diagnostic::Diagnostic;
use crate::store::FACT;

const NO_WATCH: u32 = u32::MAX;

/// The lazy constraints of all steps. The solver's threads share it, and have a [`Trail`] each.
///
/// The methods that search fail if arithmetic overflows.
#[derive(Default)]
pub struct Propagator {
    constraints: Vec<Compiled>,
    /// By the index of a literal, its latest watch.
    latest_watches: Vec<u32>,
    watches: Vec<Watch>,
    witnesses: Vec<Vec<i32>>,
    /// By constraint.
    has_head: Vec<bool>,
}

#[derive(Clone, Copy)]
struct Row {
    constraint: u32,
    relation: u32,
    row: u32,
}

/// A row that gets this truth when the watched literal becomes true.
#[derive(Clone, Copy)]
struct Watch {
    row: Row,
    is_true: bool,
    previous: u32,
}

/// What one solver thread has assigned.
#[derive(Default)]
pub struct Trail {
    /// By constraint.
    truths: Vec<Truth>,
    /// The rows whose truth is known, in the order of learning it.
    known: Vec<Row>,
    /// The watched literals that are true, each with the number of rows known before it.
    literals: Vec<(i32, u32)>,
    codes: Vec<u32>,
    advisor: Advisor,
}

fn index(literal: i32) -> usize {
    (literal.unsigned_abs() as usize) << 1 | usize::from(literal < 0)
}

/// Puts in the solver's literals. What is decided for good becomes a fact or is dropped.
fn translate(relation: &Relation, literal_of: &mut impl FnMut(i32) -> i32, solver: &impl Solver) -> Relation {
    let mut translated = Relation { arity: relation.arity, ..Relation::default() };
    for (row, &literal) in (0..).zip(&relation.literals) {
        let literal = if literal == FACT { FACT } else { literal.signum() * literal_of(literal.abs()) };
        let value = if literal == FACT { Some(true) } else { solver.value(literal) };
        if value != Some(false) {
            translated.cells.extend_from_slice(relation.row(row));
            translated.literals.push(if value.is_some() { FACT } else { literal });
        }
    }
    translated
}

impl Propagator {
    /// Takes a constraint before a search. `literal_of` gives the solver's literal for an atom of
    /// the ground program, and the solver's assignment must be one that holds for good.
    ///
    /// Returns the literals that the solver must report from now on, besides the earlier ones.
    pub fn add(
        &mut self,
        mut constraint: Constraint,
        mut literal_of: impl FnMut(i32) -> i32,
        solver: &mut impl Solver,
    ) -> Result<Vec<i32>, Box<Diagnostic>> {
        for relation in &mut constraint.relations {
            *relation = translate(relation, &mut literal_of, solver);
        }
        self.has_head.push(!constraint.witnesses.is_empty());
        for witness in std::mem::take(&mut constraint.witnesses) {
            self.witnesses.push(witness.into_iter().map(&mut literal_of).collect());
        }
        let compiled = Compiled::new(constraint);
        let newly_watched = self.watch_rows(&compiled);
        // No assignment would start a search for an instance that has one open literal, or none.
        let swept = sweep(&compiled, Truth::new(&compiled, |_| None), Slack::Unused, solver);
        let result = conclude(swept, &compiled);
        self.constraints.push(compiled);
        result.map(|_| newly_watched)
    }

    fn watch_rows(&mut self, compiled: &Compiled) -> Vec<i32> {
        let (constraint, mut newly_watched) = (self.constraints.len() as u32, Vec::new());
        for ((relation, table), plans) in (0..).zip(&compiled.constraint.relations).zip(&compiled.seeded) {
            for is_true in
                [false, true].into_iter().filter(|&is_true| !plans[usize::from(is_true)].is_empty())
            {
                for (row, &literal) in (0..).zip(&table.literals).filter(|&(_, &literal)| literal != FACT) {
                    let watched = if is_true { literal } else { -literal };
                    self.latest_watches.resize(self.latest_watches.len().max(index(watched) + 1), NO_WATCH);
                    let previous = std::mem::replace(
                        &mut self.latest_watches[index(watched)],
                        self.watches.len() as u32,
                    );
                    self.watches.push(Watch { row: Row { constraint, relation, row }, is_true, previous });
                    newly_watched.extend((previous == NO_WATCH).then_some(watched));
                }
            }
        }
        newly_watched
    }

    /// All literals that the solver must report.
    #[cfg(feature = "solve")]
    pub(crate) fn watched(&self) -> impl Iterator<Item = i32> {
        let variables = 1..=(self.latest_watches.len() / 2) as i32;
        variables
            .flat_map(|variable| [variable, -variable])
            .filter(|&literal| self.watches_of(literal).next().is_some())
    }

    fn watches_of(&self, literal: i32) -> impl Iterator<Item = &Watch> {
        let latest =
            self.latest_watches.get(index(literal)).and_then(|&latest| self.watches.get(latest as usize));
        std::iter::successors(latest, |watch| self.watches.get(watch.previous as usize))
    }

    /// Takes watched literals that have become true, and adds the clauses that are now unit or false.
    pub fn propagate(
        &self,
        trail: &mut Trail,
        changes: &[i32],
        solver: &mut impl Solver,
    ) -> Result<(), Box<Diagnostic>> {
        self.catch_up(trail);
        for &literal in changes {
            trail.literals.push((literal, trail.known.len() as u32));
            for &Watch { row, is_true, .. } in self.watches_of(literal) {
                let compiled = &self.constraints[row.constraint as usize];
                if trail.truths[row.constraint as usize].set(
                    compiled,
                    row.relation as usize,
                    row.row,
                    is_true,
                ) {
                    trail.known.push(row);
                }
            }
        }
        for &Watch { row: Row { constraint, relation, row }, is_true, .. } in
            changes.iter().flat_map(|&literal| self.watches_of(literal))
        {
            let (compiled, truth) =
                (&self.constraints[constraint as usize], &mut trail.truths[constraint as usize]);
            let learnt =
                &mut |relation, row| trail.known.push(Row { constraint, relation: relation as u32, row });
            let mut search = Search { compiled, truth, solver, learnt, codes: &mut trail.codes };
            let mut plans = compiled.seeded[relation as usize][usize::from(is_true)].iter();
            let result = plans.try_for_each(|&plan| search.run(&compiled.plans[plan], row, Slack::Unused));
            if !conclude(result, compiled)? {
                break;
            }
        }
        Ok(())
    }

    /// Makes room for the constraints of a new step. What is on the trail between two steps holds for good.
    fn catch_up(&self, trail: &mut Trail) {
        let first_new = trail.truths.len();
        if first_new == self.constraints.len() {
            return;
        }
        for compiled in &self.constraints[first_new..] {
            trail.truths.push(Truth::new(compiled, |_| None));
            trail.codes.resize(trail.codes.len().max(compiled.variables), 0);
        }
        for &(literal, _) in &trail.literals {
            for Watch { row, is_true, .. } in
                self.watches_of(literal).take_while(|watch| watch.row.constraint as usize >= first_new)
            {
                let number = row.constraint as usize;
                trail.truths[number].set(&self.constraints[number], row.relation as usize, row.row, *is_true);
            }
        }
    }

    /// Takes back this many of the changes that [`Propagator::propagate`] got last.
    pub fn undo(&self, trail: &mut Trail, changes: usize) {
        let kept = trail.literals.len().saturating_sub(changes);
        let Some(&(_, known)) = trail.literals.get(kept) else { return };
        trail.literals.truncate(kept);
        for Row { constraint, relation, row } in trail.known.drain(known as usize..) {
            trail.truths[constraint as usize].forget(
                &self.constraints[constraint as usize],
                relation as usize,
                row,
            );
        }
    }

    /// The literal that the solver had better decide on after this level, in place of the one it
    /// has `picked`. `value` gives the truth of a literal. Following the advice is optional.
    pub fn advise(
        &self,
        trail: &mut Trail,
        picked: i32,
        level: u32,
        value: impl Fn(i32) -> Option<bool>,
    ) -> Option<i32> {
        let propagates =
            |literal| self.watches_of(literal).any(|watch| !self.has_head[watch.row.constraint as usize]);
        match trail.advisor.advice(level, !self.witnesses.is_empty()) {
            Advice::WitnessesFirst => trail.advisor.open_literal(&self.witnesses, value).map(|open| -open),
            Advice::Propagating => (propagates(-picked) && !propagates(picked)).then_some(-picked),
        }
    }

    /// Adds a clause that a total assignment violates, if there is one. It relies on no trail.
    pub fn check(&self, solver: &mut impl Solver) -> Result<(), Box<Diagnostic>> {
        for compiled in &self.constraints {
            let truth = Truth::new(compiled, |literal| solver.value(literal));
            if !conclude(sweep(compiled, truth, Slack::None, solver), compiled)? {
                break;
            }
        }
        Ok(())
    }

    /// The memory that the tables and watches take.
    pub fn memory_bytes(&self) -> usize {
        let watches = size_of_val(&self.watches[..]) + size_of_val(&self.latest_watches[..]);
        watches + self.constraints.iter().map(Compiled::bytes).sum::<usize>()
    }
}

/// Searches from all true rows of a positive member. With slack, that member may be the open one,
/// so a second is searched from too, or else its open rows are.
pub(super) fn sweep(
    compiled: &Compiled,
    mut truth: Truth,
    slack: Slack,
    solver: &mut impl Solver,
) -> Result<(), Stop> {
    let codes = &mut vec![0; compiled.variables];
    let mut search = Search { compiled, truth: &mut truth, solver, learnt: &mut |_, _| {}, codes };
    for (number, body) in compiled.constraint.bodies.iter().enumerate() {
        let is_only_positive = compiled.positive_plans(number).count() == 1;
        for plan in compiled.positive_plans(number).take(if slack == Slack::None { 1 } else { 2 }) {
            let seeds = &compiled.constraint.relations[body.members[plan.seed].relation];
            for (row, &literal) in (0..).zip(&seeds.literals) {
                if literal == FACT || slack == Slack::None && search.solver.value(literal) == Some(true) {
                    search.run(plan, row, slack)?;
                } else if slack == Slack::Unused && is_only_positive {
                    search.run(plan, row, Slack::Used)?;
                }
            }
        }
    }
    Ok(())
}

/// Whether the solver takes more clauses.
pub(super) fn conclude(result: Result<(), Stop>, compiled: &Compiled) -> Result<bool, Box<Diagnostic>> {
    match (result, &compiled.constraint.arithmetic) {
        (Err(Stop::Overflow), Some((_, error))) => Err(error.clone().into()),
        (result, _) => Ok(result.is_ok()),
    }
}

impl fmt::Debug for Propagator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Propagator").field("constraints", &self.constraints.len()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Trail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trail").finish_non_exhaustive()
    }
}
