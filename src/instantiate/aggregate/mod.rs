//! An aggregate's turn: answers the rows that have arrived in its demand table.
//!
//! Rows with the same global values form a group, which joins the elements once and shares its
//! helper atoms. If all elements are known, the answers are written at once (`waves`). If some are
//! still open, the turn only foresees which answers are possible and reserves atoms for them, and
//! those are defined at the very end. A recursive aggregate foresees from what is new (`growing`).

mod any;
mod collect;
mod conditional;
mod conditions;
mod element_join;
mod evaluate;
mod gaps;
mod grounder;
mod groups;
mod growing;
mod ranges;
mod recursive;
mod scale;
mod spans;
mod sums;
mod tally;
mod tuples;
mod waiting;
mod waves;
mod weights;
mod writer;

use std::borrow::Cow;
use std::ops::Range;

use collect::Collector;
pub(super) use grounder::AggregateGrounder;
use growing::Growing;
use waves::Job;
use writer::Mode;

use super::growth::Magnitude;
use super::question::Surroundings;
use super::theory::{TheoryGrounder, TheoryWriter, Workspace};
use super::turn::{Deferred, Next};
use crate::ir::{Aggregate, AggregateKind, Atom, Literal, TheoryRole};
use crate::join::Context;
use crate::rewrite::Stage;
use crate::store::FACT;
use crate::symbol::Symbol;
use crate::watch::Halt;

/// An aggregate whose demand grows is planned for at least this many more groups.
const MIN_RUNS_TO_COME: usize = 100;

pub(super) struct AggregateTask<'a> {
    pub aggregate: Cow<'a, Aggregate>,
    stage: Stage,
    is_prepared: bool,
    seen_demand: u32,
    method: Method,
}

enum Method {
    /// Collects the elements of each group. With the size of the demand when that was planned.
    Collect(Option<(Collector, Magnitude)>),
    /// Follows the elements as they come.
    Follow(Box<Growing>),
    /// Takes every row to be possible: the solver decides a theory atom, and a negated aggregate
    /// cannot wait for its elements.
    Reserve,
}

impl<'a> AggregateTask<'a> {
    pub fn new(aggregate: Cow<'a, Aggregate>, stage: Stage) -> AggregateTask<'a> {
        AggregateTask { aggregate, stage, is_prepared: false, seen_demand: 0, method: Method::Collect(None) }
    }

    pub fn watched(&self) -> impl Iterator<Item = &Atom> {
        let follows = matches!(self.method, Method::Follow(_));
        let recursive = self.aggregate.literals().filter(move |literal| follows && literal.is_recursive());
        let demand = Some(&self.aggregate.demand).filter(|demand| demand.open);
        recursive.filter_map(Literal::as_atom).chain(demand).map(|literal| &literal.atom)
    }
}

impl AggregateGrounder<'_, '_> {
    pub(super) fn turn(
        &mut self,
        task: &mut AggregateTask<'_>,
        around: Surroundings<'_>,
        deferred: &mut Vec<Deferred>,
    ) -> Result<Next, Halt> {
        if !std::mem::replace(&mut task.is_prepared, true) {
            let may_rewrite = task.stage != Stage::Settled && !task.aggregate.demand.open;
            let pieces =
                if may_rewrite { self.rewrite_conditions(&mut task.aggregate, around)? } else { Vec::new() };
            task.method = self.choose_method(&task.aggregate, deferred);
            if !pieces.is_empty() {
                return Ok(Next::After(pieces));
            }
        }
        let aggregate = &*task.aggregate;
        let demanded = self.atoms.store[aggregate.demand.atom.predicate].len();
        let new_rows = std::mem::replace(&mut task.seen_demand, demanded)..demanded;
        match &mut task.method {
            Method::Collect(collector) => self.answer_rows(aggregate, collector, new_rows)?,
            Method::Follow(growing) => {
                let answers = growing.turn(aggregate, new_rows, &mut self.atoms.store, self.settings)?;
                self.commit_answers(aggregate, Mode::Foresee, answers, |literal| literal)?;
                self.supervisor.checkpoint(self.atoms)?;
            }
            Method::Reserve => self.reserve_rows(aggregate, new_rows),
        }
        Ok(Next::Wait)
    }

    fn choose_method(&mut self, aggregate: &Aggregate, deferred: &mut Vec<Deferred>) -> Method {
        let is_theory = aggregate.is_theory_atom();
        if is_theory || aggregate.literals().any(Literal::is_open) {
            deferred.push(Deferred::Aggregate(Box::new(aggregate.clone())));
        }
        if !is_theory && !aggregate.literals().any(Literal::is_recursive) {
            Method::Collect(None)
        } else if aggregate.depends_positively() {
            Method::Follow(Box::new(Growing::new(aggregate, &mut self.atoms.store)))
        } else {
            Method::Reserve
        }
    }

    fn reserve_rows(&mut self, aggregate: &Aggregate, rows: Range<u32>) {
        if matches!(aggregate.kind, AggregateKind::Theory(role, _) if role != TheoryRole::Body) {
            return;
        }
        let (demand, result) = (aggregate.demand.atom.predicate, aggregate.result.expect("it is in a body"));
        let mut tuple = Vec::new();
        for row in rows {
            self.atoms.store[demand].row(row).clone_into(&mut tuple);
            self.atoms.add_atom(result, &tuple);
        }
    }

    fn answer_rows(
        &mut self,
        aggregate: &Aggregate,
        planned: &mut Option<(Collector, Magnitude)>,
        rows: Range<u32>,
    ) -> Result<(), Halt> {
        if rows.is_empty() {
            return Ok(());
        }
        let demand = &aggregate.demand;
        // A plan lasts until the demand has grown severalfold.
        let magnitude = Magnitude::of([&demand.atom].into_iter(), &self.atoms.store);
        let to_come = if demand.open { MIN_RUNS_TO_COME + 3 * rows.end as usize } else { 0 };
        let runs = rows.len() + to_come;
        planned.take_if(|(collector, then)| *then != magnitude || !collector.is_valid(&self.atoms.store));
        let (collector, _) = planned.get_or_insert_with(|| {
            (Collector::new(aggregate, false, runs, &mut self.atoms.store, self.settings), magnitude)
        });
        collector.refresh(&mut self.atoms.store, self.settings.symbols);

        let mode = if aggregate.literals().any(Literal::is_open) { Mode::Foresee } else { Mode::Answer };
        let source = demand.atom.predicate;
        let due = groups::by_group(&self.atoms.store[source], aggregate.globals.len(), rows);
        self.evaluate_groups(Job { aggregate, collector, mode, source }, &due)
    }

    pub(super) fn define_reserved(
        &mut self,
        aggregate: &Aggregate,
        theory: &mut TheoryWriter,
    ) -> Result<(), Halt> {
        let predicate = aggregate.result.unwrap_or(aggregate.demand.atom.predicate);
        let is_theory = aggregate.is_theory_atom();
        if !is_theory && self.atoms.store[predicate].has_only_facts() {
            return Ok(());
        }
        let runs = self.atoms.store[predicate].len() as usize;
        let mut collector = Collector::new(aggregate, true, runs, &mut self.atoms.store, self.settings);
        if let AggregateKind::Theory(role, operator) = aggregate.kind {
            let collect = |context: Context<'_>, globals: &[Symbol], into: &mut Workspace| {
                let Workspace { elements, double_negations, registers } = into;
                let not_not = |atom| double_negations.placeholder(atom);
                let collected = collector.collect(aggregate, context, globals, elements, not_not, registers);
                (collected.work, collected.reports)
            };
            let AggregateGrounder { settings, atoms, supervisor } = self;
            let mut grounder = TheoryGrounder { settings, atoms, supervisor, writer: theory };
            return grounder.write_atoms(aggregate, role, operator, predicate, &collect);
        }
        if let Some(definitions) = &self.atoms.stream.audit().definitions {
            collector.given = definitions.given.clone();
        }
        let table = &self.atoms.store[predicate];
        let reserved = (0..table.len()).filter(|&row| table.literal(row) != FACT);
        let due = groups::by_group(table, aggregate.globals.len(), reserved);
        self.evaluate_groups(
            Job { aggregate, collector: &collector, mode: Mode::Define, source: predicate },
            &due,
        )
    }
}
