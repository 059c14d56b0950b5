//! What a worker does with one group: collects its elements and answers each of its rows.

use smallvec::SmallVec;

use super::any::Any;
use super::collect::Collector;
use super::scale::Scale;
use super::waves::Due;
use super::{Mode, conditional};
use crate::diagnostic::Report;
use crate::instantiate::elements::Elements;
use crate::ir::{Aggregate, AggregateKind, Clause, Literal, Sign};
use crate::join::Context;
use crate::output::Batch;
use crate::store::{FACT, Lit, Table};
use crate::symbol::{Relation, Symbol};
use crate::watch::{Halt, Watch};

/// A literal, `Some(FACT)` for true, or `None` for false.
pub(super) type Truth = Option<Lit>;

/// While foreseeing, stands for any literal.
pub(super) const UNDECIDED: Truth = Some(1);

pub(super) type Guards = SmallVec<[(Relation, Symbol); 3]>;

#[derive(Default)]
pub(super) struct Answers {
    pub batch: Batch,
    /// Rows for the result table, and the literal of each.
    pub cells: Vec<Symbol>,
    pub literals: Vec<Lit>,
    pub reports: Vec<Report>,
    pub work: u64,
    pub matches: u64,
}

/// Writes helper rules, unless the aim is only to foresee.
pub(super) struct Writer<'a> {
    pub batch: &'a mut Batch,
    pub is_foreseeing: bool,
    /// More elements may come.
    pub is_growing: bool,
    /// Atoms may depend on the aggregate, so `not not a` is not the same as `a`.
    pub is_cyclic: bool,
}

impl Writer<'_> {
    pub fn not(&mut self, literal: Lit) -> Lit {
        if literal < 0 && self.is_cyclic { -self.batch.define(&[literal]) } else { -literal }
    }

    pub fn and(&mut self, literals: impl IntoIterator<Item = Lit>) -> Lit {
        match literals.into_iter().filter(|&literal| literal != FACT).collect::<SmallVec<[Lit; 4]>>()[..] {
            [] => FACT,
            [only] => only,
            ref several => self.batch.define(several),
        }
    }

    pub fn or(&mut self, literals: &[Lit]) -> Truth {
        match *literals {
            [] => None,
            [only] => Some(only),
            _ if literals.contains(&FACT) => Some(FACT),
            _ => {
                let atom = self.batch.new_atom();
                literals.iter().for_each(|&literal| self.batch.rule(atom, &[literal]));
                Some(atom)
            }
        }
    }

    fn signed(&mut self, sign: Sign, truth: Truth) -> Truth {
        match (sign, truth) {
            (Sign::Positive, _) => truth,
            // A negated aggregate cannot wait for its elements.
            _ if self.is_growing => UNDECIDED,
            (Sign::Not, None) => Some(FACT),
            (Sign::Not, Some(FACT)) => None,
            (_, None | Some(FACT)) => truth,
            _ if self.is_foreseeing => UNDECIDED,
            (Sign::Not, Some(literal)) => Some(self.not(literal)),
            (Sign::NotNot, Some(literal)) => Some(if literal < 0 { literal } else { self.not(-literal) }),
        }
    }
}

pub(super) struct Evaluator<'a> {
    aggregate: &'a Aggregate,
    collector: &'a Collector,
    mode: Mode,
    source: &'a Table,
    context: Context<'a>,
    watch: &'a Watch<'a>,
    is_growing: bool,
    elements: Elements,
    registers: Vec<Symbol>,
    answers: Answers,
}

enum Measure<'a> {
    Scale(Scale<'a>),
    Any(Any<'a>),
    Fixed(Truth),
}

impl<'a> Evaluator<'a> {
    pub fn new(
        aggregate: &'a Aggregate,
        collector: &'a Collector,
        mode: Mode,
        source: &'a Table,
        context: Context<'a>,
        watch: &'a Watch<'a>,
    ) -> Evaluator<'a> {
        let is_growing = mode == Mode::Foresee && aggregate.literals().any(Literal::is_recursive);
        let (elements, registers, answers) = Default::default();
        Evaluator {
            aggregate,
            collector,
            mode,
            source,
            context,
            watch,
            is_growing,
            elements,
            registers,
            answers,
        }
    }

    pub fn finish(mut self) -> Answers {
        self.answers.work += self.answers.batch.len() as u64 / 4;
        if self.mode == Mode::Foresee {
            self.answers.batch = Batch::default();
        }
        self.answers
    }

    pub fn group(&mut self, rows: &[Due]) -> Result<(), Halt> {
        let Evaluator { aggregate, mode, source, context, watch, is_growing, .. } = *self;
        let Answers { batch, cells, literals, reports, work, matches } = &mut self.answers;
        let globals = &source.row(rows[0].1)[..aggregate.globals.len()];
        let collected = self.collector.collect(
            aggregate,
            context,
            globals,
            &mut self.elements,
            batch,
            &mut self.registers,
        );
        let elements = &self.elements;
        (*work, *matches) = (*work + collected.work + 4 * rows.len() as u64, *matches + collected.matches);
        if let Some(error) = collected.reports.iter().find(|report| report.is_error()) {
            return Err(error.clone().into());
        }
        collected.reports.into_iter().for_each(|report| add_report(reports, report));
        watch.check_memory(elements.bytes())?;
        watch.check_time()?;

        let mut writer = Writer {
            batch,
            is_foreseeing: mode == Mode::Foresee,
            is_growing,
            is_cyclic: mode == Mode::Define,
        };
        let is_shared = rows.len() > 1 || aggregate.assigns;
        let mut measure = match aggregate.kind {
            AggregateKind::Function(function) => {
                Measure::Scale(Scale::new(function, aggregate, elements, is_shared, context.symbols, reports))
            }
            AggregateKind::Any => Measure::Any(Any::new(elements, is_shared, context.symbols)),
            AggregateKind::Conjunction if collected.is_refuted => Measure::Fixed(None),
            AggregateKind::Conjunction => {
                let mut conditions =
                    aggregate.elements.iter().filter(|element| element.clause == Clause::Condition);
                let may_gain_conditions =
                    is_growing && conditions.any(|e| e.condition.iter().any(Literal::is_recursive));
                Measure::Fixed(conditional::conjunction(elements, may_gain_conditions, &mut writer))
            }
            AggregateKind::Disjunction => {
                conditional::disjunction(elements, source.literal(rows[0].1), &mut writer);
                return Ok(());
            }
            AggregateKind::Theory(..) => unreachable!("theory atoms are written by the committing thread"),
        };

        for &(_, row) in rows {
            let tuple = source.row(row);
            // A reserved row of an assignment holds the value, as one more bound.
            let relations = aggregate.guards.iter().copied().chain([Relation::Equal]);
            let guards: Guards = relations.zip(tuple[globals.len()..].iter().copied()).collect();
            let mut answer = |truth: Truth, value: Option<Symbol>, writer: &mut Writer<'_>| {
                match (mode, writer.signed(aggregate.sign, truth)) {
                    (_, None) => {}
                    (Mode::Define, Some(literal)) => {
                        writer.batch.rule(source.literal(row), &[literal][..usize::from(literal != FACT)])
                    }
                    (_, Some(literal)) => {
                        cells.extend(tuple.iter().copied().chain(value));
                        literals.push(literal);
                    }
                }
                watch.check_memory(writer.batch.len() * size_of::<Lit>())
            };
            match &mut measure {
                Measure::Scale(scale) if aggregate.assigns && mode != Mode::Define => {
                    for position in scale.reachable(&guards, watch)? {
                        let truth = scale.equals(position, &mut writer)?;
                        answer(truth, Some(scale.value_at(position)?), &mut writer)?;
                        watch.check_time()?;
                    }
                }
                Measure::Scale(scale) => answer(scale.satisfies(&guards, &mut writer)?, None, &mut writer)?,
                Measure::Any(any) => answer(any.satisfies(&guards, &mut writer), None, &mut writer)?,
                Measure::Fixed(truth) => answer(*truth, None, &mut writer)?,
            }
        }
        Ok(())
    }
}

/// Keeps one report for each place.
pub(super) fn add_report(reports: &mut Vec<Report>, report: Report) {
    if reports.iter().all(|earlier| earlier.span != report.span) {
        reports.push(report);
    }
}
