//! Evaluates groups: collects the elements of each, and answers its rows.

use std::cell::Cell;

use smallvec::smallvec;

use super::any::Any;
use super::collect::Collector;
use super::conditional;
use super::groups::Due;
use super::ranges::{Guards, guards_of};
use super::scale::Scale;
use super::writer::{Mode, Stop, Truth, Writer, add_report};
use crate::diagnostic::Report;
use crate::instantiate::elements::Elements;
use crate::ir::{Aggregate, AggregateKind};
use crate::join::Context;
use crate::store::{FACT, Lit, Table};
use crate::symbol::{Relation, Symbol};
use crate::watch::Watch;

/// Answering a row takes about as long as this many steps of a join.
const ROW_WORK: u64 = 4;

#[derive(Default)]
pub(super) struct Answers {
    /// Rows for the result table, and the literal of each.
    pub cells: Vec<Symbol>,
    pub literals: Vec<Lit>,
    pub reports: Vec<Report>,
    pub work: u64,
    pub matches: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Evaluator<'a> {
    pub aggregate: &'a Aggregate,
    pub collector: &'a Collector,
    pub mode: Mode,
    /// The table whose rows are answered.
    pub source: &'a Table,
    pub context: Context<'a>,
    pub watch: &'a Watch<'a>,
}

impl Evaluator<'_> {
    /// `element_bytes` is kept at the size of the elements that have been collected so far.
    pub fn evaluate(
        self,
        groups: &[&[Due]],
        writer: &mut Writer<'_>,
        element_bytes: &Cell<usize>,
    ) -> Result<Answers, Stop> {
        let (mut answers, mut elements, mut registers) =
            (Answers::default(), Elements::default(), Vec::new());
        for &rows in groups {
            let Evaluator { aggregate, context, .. } = self;
            let globals = &self.source.row(rows[0].row)[..aggregate.globals.len()];
            let collected = self.collector.collect(
                aggregate,
                context,
                globals,
                &mut elements,
                |atom| -writer.batch.define(&[atom.wrapping_neg()]),
                &mut registers,
            );
            answers.work += collected.work + ROW_WORK * rows.len() as u64;
            answers.matches += collected.matches;
            for report in collected.reports {
                if report.is_error() {
                    return Err(report.into());
                }
                add_report(&mut answers.reports, report);
            }
            self.watch.check_memory(elements.bytes())?;
            self.watch.check_time()?;
            element_bytes.set(element_bytes.get() + elements.bytes());
            if collected.is_refuted {
                self.answer_alike(rows, None, writer, &mut answers)?;
            } else {
                self.answer_group(rows, &elements, writer, &mut answers)?;
            }
        }
        Ok(answers)
    }

    fn answer_group(
        self,
        rows: &[Due],
        elements: &Elements,
        writer: &mut Writer<'_>,
        answers: &mut Answers,
    ) -> Result<(), Stop> {
        let (aggregate, symbols) = (self.aggregate, self.context.symbols);
        let is_shared = rows.len() > 1 || aggregate.assigns;
        match aggregate.kind {
            AggregateKind::Function(function) => {
                let mut scale =
                    Scale::new(function, aggregate, elements, is_shared, symbols, &mut answers.reports);
                if aggregate.assigns && self.mode != Mode::Define {
                    return self.assign(rows, &mut scale, writer, answers);
                }
                // On a cycle, the solver would have to search to see that no sum is equal to the bound.
                let checks_values = match self.mode {
                    Mode::Define => {
                        !aggregate.assigns && aggregate.guards.contains(&Relation::Equal) && scale.is_short()
                    }
                    _ => aggregate.checks_values,
                };
                for due in rows {
                    let truth = match checks_values {
                        true => scale.has_value_within(&self.guards(due), writer, self.watch)?,
                        false => scale.satisfies(&self.guards(due), writer)?,
                    };
                    self.answer(due, truth, writer, answers)?;
                }
            }
            AggregateKind::Any => {
                let mut any = Any::new(elements, is_shared, symbols);
                for due in rows {
                    let truth = any.satisfies(&self.guards(due), writer)?;
                    self.answer(due, truth, writer, answers)?;
                }
            }
            AggregateKind::Conjunction => {
                let truth = conditional::conjunction(elements, writer)?;
                self.answer_alike(rows, truth, writer, answers)?;
            }
            AggregateKind::Disjunction => {
                conditional::disjunction(elements, self.source.literal(rows[0].row), writer)?
            }
            AggregateKind::Theory(..) => unreachable!("theory atoms are written by the committing thread"),
        }
        Ok(())
    }

    fn guards(self, due: &Due) -> Guards {
        match self.source.row(due.row) {
            [.., value] if self.aggregate.assigns && self.mode == Mode::Define => {
                smallvec![(Relation::Equal, *value)]
            }
            row => guards_of(self.aggregate, row),
        }
    }

    /// Gives a row of the result to each value that the aggregate can take, and that some row allows.
    fn assign(
        self,
        rows: &[Due],
        scale: &mut Scale<'_>,
        writer: &mut Writer<'_>,
        answers: &mut Answers,
    ) -> Result<(), Stop> {
        let result = &self.context.store[self.aggregate.result.expect("it assigns")];
        let globals = &self.source.row(rows[0].row)[..self.aggregate.globals.len()];
        for position in scale.reachable(rows.iter().map(|due| self.guards(due)), self.watch)? {
            let start = answers.cells.len();
            answers.cells.extend(globals.iter().copied().chain([scale.value_at(position)?]));
            // An earlier turn may have had other bounds for this group.
            if result.find(&answers.cells[start..]).is_some() {
                answers.cells.truncate(start);
                continue;
            }
            answers.literals.push(scale.equals(position, writer)?.expect("it is on the scale"));
            self.watch.check_memory(size_of_val(&answers.cells[..]))?;
            writer.pace()?;
        }
        Ok(())
    }

    fn answer_alike(
        self,
        rows: &[Due],
        truth: Truth,
        writer: &mut Writer<'_>,
        answers: &mut Answers,
    ) -> Result<(), Stop> {
        rows.iter().try_for_each(|due| self.answer(due, truth, writer, answers))
    }

    #[inline]
    fn answer(
        self,
        due: &Due,
        truth: Truth,
        writer: &mut Writer<'_>,
        answers: &mut Answers,
    ) -> Result<(), Stop> {
        match writer.signed(self.aggregate.sign, truth) {
            None => {}
            Some(literal) if self.mode == Mode::Define => {
                writer.batch.rule(self.source.literal(due.row), &[literal][..usize::from(literal != FACT)]);
            }
            Some(literal) => {
                answers.cells.extend_from_slice(self.source.row(due.row));
                answers.literals.push(literal);
            }
        }
        writer.pace()
    }
}
